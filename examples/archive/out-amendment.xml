<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.087.001.07">
 <ReqToModfyPmt>
  <Assgnmt>
   <Id>13052992025030400000000000000012</Id>
   <Assgnr>
    <Agt>
     <FinInstnId>
      <ClrSysMmbId>
       <ClrSysId>
        <Prtry>SEP</Prtry>
       </ClrSysId>
       <MmbId>305299</MmbId>
      </ClrSysMmbId>
     </FinInstnId>
    </Agt>
   </Assgnr>
   <Assgne>
    <Agt>
     <FinInstnId>
      <ClrSysMmbId>
       <ClrSysId>
        <Prtry>SEP</Prtry>
       </ClrSysId>
       <MmbId>351005</MmbId>
      </ClrSysMmbId>
     </FinInstnId>
    </Agt>
   </Assgne>
   <CreDtTm>2025-03-04T09:00:00</CreDtTm>
  </Assgnmt>
  <Case>
   <Id>Справа 1</Id>
   <Cretr>
    <Agt>
     <FinInstnId>
      <ClrSysMmbId>
       <ClrSysId>
        <Prtry>SEP</Prtry>
       </ClrSysId>
       <MmbId>305299</MmbId>
      </ClrSysMmbId>
     </FinInstnId>
    </Agt>
   </Cretr>
  </Case>
  <Undrlyg>
   <IntrBk>
    <OrgnlGrpInf>
     <OrgnlMsgId>13052992025030400000000000000003</OrgnlMsgId>
     <OrgnlMsgNmId>pacs.008.001.08</OrgnlMsgNmId>
    </OrgnlGrpInf>
    <OrgnlEndToEndId>Рахунок 17</OrgnlEndToEndId>
    <OrgnlUETR>7f1c0c0e-3c1b-4b57-9d0a-000000000001</OrgnlUETR>
    <OrgnlIntrBkSttlmAmt Ccy="UAH">1205.50</OrgnlIntrBkSttlmAmt>
    <OrgnlIntrBkSttlmDt>2025-03-04</OrgnlIntrBkSttlmDt>
   </IntrBk>
  </Undrlyg>
  <Mod>
   <RmtInf>
    <Ustrd>Оплата за м'яту &amp; їжу</Ustrd>
   </RmtInf>
  </Mod>
 </ReqToModfyPmt>
</Document>
