<?xml version="1.0" encoding="UTF-8"?>
{% from "parts.xml" import agent, owner, payment_type %}
<Document xmlns="{{ namespace }}">
 <PmtRtr>
  <GrpHdr>
   <MsgId>{{ msg_id }}</MsgId>
   <CreDtTm>{{ created }}</CreDtTm>
   <NbOfTxs>{{ transactions | length }}</NbOfTxs>
   {% if total %}
   <TtlRtrdIntrBkSttlmAmt Ccy="UAH">{{ total }}</TtlRtrdIntrBkSttlmAmt>
   {% endif %}
   <IntrBkSttlmDt>{{ day }}</IntrBkSttlmDt>
   <SttlmInf><SttlmMtd>CLRG</SttlmMtd><ClrSys><Prtry>SEP</Prtry></ClrSys></SttlmInf>
   {{ agent("InstgAgt", sender) }}
   {{ agent("InstdAgt", receiver) }}
  </GrpHdr>
  {% for each in transactions %}
  <TxInf>
   {% if each.original_msg_id %}
   <OrgnlGrpInf><OrgnlMsgId>{{ each.original_msg_id }}</OrgnlMsgId><OrgnlMsgNmId>{{ each.original_message }}</OrgnlMsgNmId></OrgnlGrpInf>
   {% endif %}
   <OrgnlEndToEndId>{{ each.end_to_end_id }}</OrgnlEndToEndId>
   <OrgnlUETR>{{ each.uetr }}</OrgnlUETR>
   <RtrdIntrBkSttlmAmt Ccy="UAH">{{ each.amount }}</RtrdIntrBkSttlmAmt>
   <RtrRsnInf><Rsn><Cd>MS03</Cd></Rsn></RtrRsnInf>
   <OrgnlTxRef>
    <DbtrAcct><Id><IBAN>{{ each.creditor.iban }}</IBAN></Id></DbtrAcct>
    <CdtrAcct><Id><IBAN>{{ each.debtor.iban }}</IBAN></Id></CdtrAcct>
   </OrgnlTxRef>
  </TxInf>
  {% endfor %}
 </PmtRtr>
</Document>
