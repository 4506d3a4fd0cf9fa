<?xml version="1.0" encoding="UTF-8"?>
{% from "parts.xml" import agent, owner, payment_type %}
<Document xmlns="{{ namespace }}">
 <FIDrctDbt>
  <GrpHdr>
   <MsgId>{{ msg_id }}</MsgId>
   <CreDtTm>{{ created }}</CreDtTm>
   <NbOfTxs>{{ transactions | length }}</NbOfTxs>
   {{ agent("InstgAgt", sender) }}
   {{ agent("InstdAgt", receiver) }}
  </GrpHdr>
  {% for each in transactions %}
  <CdtInstr>
   <CdtId>{{ loop.index }}</CdtId>
   {{ payment_type(instant, dvp) }}
   <IntrBkSttlmDt>{{ day }}</IntrBkSttlmDt>
   {{ agent("Cdtr", creditor_agent) }}
   <CdtrAcct><Id><IBAN>{{ each.creditor.iban }}</IBAN></Id></CdtrAcct>
   <DrctDbtTxInf>
    <PmtId><EndToEndId>{{ each.end_to_end_id }}</EndToEndId><UETR>{{ each.uetr }}</UETR></PmtId>
    <IntrBkSttlmAmt Ccy="UAH">{{ each.amount }}</IntrBkSttlmAmt>
    {{ agent("Dbtr", debtor_agent) }}
    <DbtrAcct><Id><IBAN>{{ each.debtor.iban }}</IBAN></Id></DbtrAcct>
   </DrctDbtTxInf>
  </CdtInstr>
  {% endfor %}
 </FIDrctDbt>
</Document>
