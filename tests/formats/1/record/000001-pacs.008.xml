<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.008.001.08">
 <FIToFICstmrCdtTrf>
  <GrpHdr>
   <MsgId>13052992026122000007761380133941</MsgId>
   <CreDtTm>2026-12-20T12:09:40+02:00</CreDtTm>
   <NbOfTxs>1</NbOfTxs>
   <TtlIntrBkSttlmAmt Ccy="UAH">7824.00</TtlIntrBkSttlmAmt>
   <IntrBkSttlmDt>2026-12-20</IntrBkSttlmDt>
   <SttlmInf><SttlmMtd>CLRG</SttlmMtd><ClrSys><Prtry>SEP</Prtry></ClrSys></SttlmInf>
   
   <InstgAgt><FinInstnId><ClrSysMmbId><ClrSysId><Prtry>SEP</Prtry></ClrSysId><MmbId>305299</MmbId></ClrSysMmbId></FinInstnId></InstgAgt>
   <InstdAgt><FinInstnId><ClrSysMmbId><ClrSysId><Prtry>SEP</Prtry></ClrSysId><MmbId>322001</MmbId></ClrSysMmbId></FinInstnId></InstdAgt>
  </GrpHdr>
  <CdtTrfTxInf>
   <PmtId><EndToEndId>INV-150687</EndToEndId><UETR>7b5302c5-0c4a-4e00-ab65-5402f189bf67</UETR></PmtId>
   <IntrBkSttlmAmt Ccy="UAH">7824.00</IntrBkSttlmAmt>
   <ChrgBr>SLEV</ChrgBr>
   <Dbtr><Nm>ТОВ Приклад 1</Nm><Id><OrgId><Othr><Id>00032106</Id><SchmeNm><Prtry>USRC</Prtry></SchmeNm></Othr></OrgId></Id></Dbtr>
   <DbtrAcct><Id><IBAN>UA563052990000026002000000001</IBAN></Id></DbtrAcct>
   <DbtrAgt><FinInstnId><ClrSysMmbId><ClrSysId><Prtry>SEP</Prtry></ClrSysId><MmbId>305299</MmbId></ClrSysMmbId></FinInstnId></DbtrAgt>
   <CdtrAgt><FinInstnId><ClrSysMmbId><ClrSysId><Prtry>SEP</Prtry></ClrSysId><MmbId>322001</MmbId></ClrSysMmbId></FinInstnId></CdtrAgt>
   <Cdtr><Nm>ТОВ Приклад 2</Nm><Id><OrgId><Othr><Id>00032106</Id><SchmeNm><Prtry>USRC</Prtry></SchmeNm></Othr></OrgId></Id></Cdtr>
   <CdtrAcct><Id><IBAN>UA643220010000026003000000002</IBAN></Id></CdtrAcct>
   <RmtInf><Ustrd>Тестовий платіж</Ustrd></RmtInf>
  </CdtTrfTxInf>
 </FIToFICstmrCdtTrf>
</Document>