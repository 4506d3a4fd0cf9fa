<?xml version="1.0" encoding="UTF-8"?>
{% from "parts.xml" import agent, owner, payment_type %}
<Document xmlns="{{ namespace }}">
 <FIToFICstmrCdtTrf>
  <GrpHdr>
   <MsgId>{{ msg_id }}</MsgId>
   <CreDtTm>{{ created }}</CreDtTm>
   <NbOfTxs>{{ transactions | length }}</NbOfTxs>
   {% if total %}
   <TtlIntrBkSttlmAmt Ccy="UAH">{{ total }}</TtlIntrBkSttlmAmt>
   {% endif %}
   <IntrBkSttlmDt>{{ day }}</IntrBkSttlmDt>
   <SttlmInf><SttlmMtd>CLRG</SttlmMtd><ClrSys><Prtry>SEP</Prtry></ClrSys></SttlmInf>
   {{ payment_type(instant, dvp) }}
   {{ agent("InstgAgt", sender) }}
   {{ agent("InstdAgt", receiver) }}
  </GrpHdr>
  {% for each in transactions %}
  <CdtTrfTxInf>
   <PmtId><EndToEndId>{{ each.end_to_end_id }}</EndToEndId><UETR>{{ each.uetr }}</UETR></PmtId>
   <IntrBkSttlmAmt Ccy="UAH">{{ each.amount }}</IntrBkSttlmAmt>
   <ChrgBr>SLEV</ChrgBr>
   {{ owner("Dbtr", each.debtor) }}
   <DbtrAcct><Id><IBAN>{{ each.debtor.iban }}</IBAN></Id></DbtrAcct>
   {{ agent("DbtrAgt", debtor_agent) }}
   {{ agent("CdtrAgt", creditor_agent) }}
   {{ owner("Cdtr", each.creditor) }}
   <CdtrAcct><Id><IBAN>{{ each.creditor.iban }}</IBAN></Id></CdtrAcct>
   <RmtInf><Ustrd>Тестовий платіж</Ustrd></RmtInf>
  </CdtTrfTxInf>
  {% endfor %}
 </FIToFICstmrCdtTrf>
</Document>
