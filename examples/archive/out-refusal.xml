<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:DRAFT1camt.092.001.01">
 <CshSttlmInitnStsAdvc>
  <OrgnlBizReq>
   <MsgId>13052992025030400000000000000015</MsgId>
   <CreDtTm>2025-03-04T10:00:00</CreDtTm>
  </OrgnlBizReq>
  <SttlmInstrSts>
   <EndToEndId>NDUAUAUKXXXDEAL1</EndToEndId>
   <Sts>RJCT</Sts>
  </SttlmInstrSts>
  <SplmtryData>
   <Envlp>
    <StsRsnInf>
     <Rsn>
      <Cd>AM04</Cd>
     </Rsn>
    </StsRsnInf>
   </Envlp>
  </SplmtryData>
 </CshSttlmInitnStsAdvc>
</Document>
