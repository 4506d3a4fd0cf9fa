<?xml version="1.0" encoding="UTF-8"?>
{% from "parts.xml" import agent, owner, payment_type %}
<Document xmlns="{{ namespace }}">
 <FIToFIPmtStsRpt>
  <GrpHdr>
   <MsgId>{{ msg_id }}</MsgId>
   <CreDtTm>{{ created }}</CreDtTm>
   {{ agent("InstdAgt", receiver) }}
  </GrpHdr>
  <OrgnlGrpInfAndSts>
   <OrgnlMsgId>{{ original_msg_id }}</OrgnlMsgId>
   <OrgnlMsgNmId>{{ original_message }}</OrgnlMsgNmId>
   <GrpSts>{{ status }}</GrpSts>
  </OrgnlGrpInfAndSts>
  {% for each in transactions %}
  <TxInfAndSts>
   <OrgnlEndToEndId>{{ each.end_to_end_id }}</OrgnlEndToEndId>
   <OrgnlUETR>{{ each.uetr }}</OrgnlUETR>
   <TxSts>RJCT</TxSts>
   <StsRsnInf><Rsn><Cd>{{ reason }}</Cd></Rsn></StsRsnInf>
  </TxInfAndSts>
  {% endfor %}
 </FIToFIPmtStsRpt>
</Document>
