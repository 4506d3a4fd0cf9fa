<?xml version="1.0" encoding="UTF-8"?>
{% from "parts.xml" import agent, owner, payment_type %}
<Document xmlns="{{ namespace }}">
 <LqdtyCdtTrf>
  <MsgHdr><MsgId>{{ msg_id }}</MsgId><CreDtTm>{{ created }}</CreDtTm></MsgHdr>
  <LqdtyCdtTrf>
   <LqdtyTrfId><EndToEndId>{{ transactions[0].end_to_end_id }}</EndToEndId><UETR>{{ transactions[0].uetr }}</UETR></LqdtyTrfId>
   {{ agent("Cdtr", receiver) }}
   <CdtrAcct><Id><Othr><Id>{{ to_account }}</Id></Othr></Id></CdtrAcct>
   <TrfdAmt><AmtWthCcy Ccy="UAH">{{ transactions[0].amount }}</AmtWthCcy></TrfdAmt>
   {{ agent("Dbtr", sender) }}
   <DbtrAcct><Id><Othr><Id>{{ from_account }}</Id></Othr></Id></DbtrAcct>
   <SttlmDt>{{ day }}</SttlmDt>
  </LqdtyCdtTrf>
 </LqdtyCdtTrf>
</Document>
