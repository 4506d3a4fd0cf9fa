<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.008.001.09">
 <FIToFICstmrCdtTrf>
  <GrpHdr>
   <MsgId>13052992025030400000000000000003</MsgId>
   <CreDtTm>2025-03-04T08:00:00</CreDtTm>
   <IntrBkSttlmDt>2025-03-04</IntrBkSttlmDt>
   <InstgAgt>
    <FinInstnId>
     <ClrSysMmbId>
      <ClrSysId>
       <Prtry>SEP</Prtry>
      </ClrSysId>
      <MmbId>305299</MmbId>
     </ClrSysMmbId>
    </FinInstnId>
   </InstgAgt>
   <InstdAgt>
    <FinInstnId>
     <ClrSysMmbId>
      <ClrSysId>
       <Prtry>SEP</Prtry>
      </ClrSysId>
      <MmbId>351005</MmbId>
     </ClrSysMmbId>
    </FinInstnId>
   </InstdAgt>
  </GrpHdr>
  <CdtTrfTxInf>
   <PmtId>
    <EndToEndId>Рахунок 17</EndToEndId>
    <UETR>7f1c0c0e-3c1b-4b57-9d0a-000000000001</UETR>
   </PmtId>
   <IntrBkSttlmAmt Ccy="UAH">1250.50</IntrBkSttlmAmt>
  </CdtTrfTxInf>
  <CdtTrfTxInf>
   <PmtId>
    <EndToEndId>Рахунок 17</EndToEndId>
    <UETR>7f1c0c0e-3c1b-4b57-9d0a-000000000002</UETR>
   </PmtId>
   <IntrBkSttlmAmt Ccy="UAH">80.00</IntrBkSttlmAmt>
  </CdtTrfTxInf>
 </FIToFICstmrCdtTrf>
</Document>
