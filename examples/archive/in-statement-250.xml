<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08">
 <BkToCstmrStmt>
  <GrpHdr>
   <MsgId>20000002025030400000000000000017</MsgId>
   <CreDtTm>2025-03-04T12:00:00</CreDtTm>
   <MsgPgntn>
    <PgNb>1</PgNb>
    <LastPgInd>true</LastPgInd>
   </MsgPgntn>
  </GrpHdr>
  <Stmt>
   <Id>250</Id>
   <LglSeqNb>1</LglSeqNb>
   <CreDtTm>2025-03-04T12:00:00</CreDtTm>
   <FrToDt>
    <FrDtTm>2025-03-04T06:00:00</FrDtTm>
    <ToDtTm>2025-03-04T12:00:00</ToDtTm>
   </FrToDt>
   <Acct>
    <Id>
     <Othr>
      <Id>1UAH305299</Id>
      <SchmeNm>
       <Prtry>TKR</Prtry>
      </SchmeNm>
     </Othr>
    </Id>
   </Acct>
   <Bal>
    <Tp>
     <CdOrPrtry>
      <Cd>OPBD</Cd>
     </CdOrPrtry>
    </Tp>
    <Amt Ccy="UAH">50000.00</Amt>
    <CdtDbtInd>CRDT</CdtDbtInd>
    <Dt>
     <DtTm>2025-03-04T06:00:00</DtTm>
    </Dt>
   </Bal>
   <Bal>
    <Tp>
     <CdOrPrtry>
      <Cd>CLBD</Cd>
     </CdOrPrtry>
    </Tp>
    <Amt Ccy="UAH">52394.50</Amt>
    <CdtDbtInd>CRDT</CdtDbtInd>
    <Dt>
     <DtTm>2025-03-04T12:00:00</DtTm>
    </Dt>
   </Bal>
   <TxsSummry>
    <TtlCdtNtries>
     <NbOfNtries>2</NbOfNtries>
     <Sum>4025.00</Sum>
    </TtlCdtNtries>
    <TtlDbtNtries>
     <NbOfNtries>2</NbOfNtries>
     <Sum>1630.50</Sum>
    </TtlDbtNtries>
   </TxsSummry>
   <Ntry>
    <Amt Ccy="UAH">15.00</Amt>
    <CdtDbtInd>CRDT</CdtDbtInd>
    <Sts>
     <Cd>BOOK</Cd>
    </Sts>
    <BkTxCd>
     <Prtry>
      <Cd>SEP</Cd>
     </Prtry>
    </BkTxCd>
    <NtryDtls>
     <Btch>
      <MsgId>20000002025030400000000000000011</MsgId>
      <PmtInfId>pacs.008.001.01</PmtInfId>
     </Btch>
     <TxDtls>
      <Refs>
       <EndToEndId>Договір 4</EndToEndId>
       <UETR>7f1c0c0e-3c1b-4b57-9d0a-000000000009</UETR>
      </Refs>
      <Amt Ccy="UAH">15.00</Amt>
     </TxDtls>
    </NtryDtls>
   </Ntry>
   <Ntry>
    <Amt Ccy="UAH">4010.00</Amt>
    <CdtDbtInd>CRDT</CdtDbtInd>
    <Sts>
     <Cd>BOOK</Cd>
    </Sts>
    <BkTxCd>
     <Prtry>
      <Cd>SEP</Cd>
     </Prtry>
    </BkTxCd>
    <NtryDtls>
     <Btch>
      <MsgId>20000002025030400000000000000008</MsgId>
      <PmtInfId>pacs.008.001.01</PmtInfId>
     </Btch>
     <TxDtls>
      <Refs>
       <EndToEndId>Договір 5</EndToEndId>
       <UETR>7f1c0c0e-3c1b-4b57-9d0a-000000000006</UETR>
      </Refs>
      <Amt Ccy="UAH">4010.00</Amt>
     </TxDtls>
    </NtryDtls>
   </Ntry>
   <Ntry>
    <Amt Ccy="UAH">1330.50</Amt>
    <CdtDbtInd>DBIT</CdtDbtInd>
    <Sts>
     <Cd>BOOK</Cd>
    </Sts>
    <BkTxCd>
     <Prtry>
      <Cd>SEP</Cd>
     </Prtry>
    </BkTxCd>
    <NtryDtls>
     <Btch>
      <MsgId>13052992025030400000000000000003</MsgId>
      <PmtInfId>pacs.008.001.01</PmtInfId>
     </Btch>
     <TxDtls>
      <Refs>
       <EndToEndId>Рахунок 17</EndToEndId>
       <UETR>7f1c0c0e-3c1b-4b57-9d0a-000000000001</UETR>
      </Refs>
      <Amt Ccy="UAH">1250.50</Amt>
     </TxDtls>
     <TxDtls>
      <Refs>
       <EndToEndId>Рахунок 17</EndToEndId>
       <UETR>7f1c0c0e-3c1b-4b57-9d0a-000000000002</UETR>
      </Refs>
      <Amt Ccy="UAH">80.00</Amt>
     </TxDtls>
    </NtryDtls>
   </Ntry>
   <Ntry>
    <Amt Ccy="UAH">300.00</Amt>
    <CdtDbtInd>DBIT</CdtDbtInd>
    <Sts>
     <Cd>BOOK</Cd>
    </Sts>
    <BkTxCd>
     <Prtry>
      <Cd>SEP</Cd>
     </Prtry>
    </BkTxCd>
    <NtryDtls>
     <Btch>
      <MsgId>13052992025030400000000000000005</MsgId>
      <PmtInfId>pacs.008.001.01</PmtInfId>
     </Btch>
     <TxDtls>
      <Refs>
       <EndToEndId>Рахунок 18</EndToEndId>
       <UETR>7f1c0c0e-3c1b-4b57-9d0a-000000000004</UETR>
      </Refs>
      <Amt Ccy="UAH">300.00</Amt>
     </TxDtls>
    </NtryDtls>
   </Ntry>
  </Stmt>
 </BkToCstmrStmt>
</Document>
