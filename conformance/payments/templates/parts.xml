{% macro agent(name, code) %}
<{{ name }}><FinInstnId><ClrSysMmbId><ClrSysId><Prtry>SEP</Prtry></ClrSysId><MmbId>{{ code }}</MmbId></ClrSysMmbId></FinInstnId></{{ name }}>
{%- endmacro %}

{% macro owner(name, account) %}
{% set kind = "OrgId" if account.scheme in ("USRC", "TRAN", "NA") else "PrvtId" %}
<{{ name }}><Nm>{{ account.name }}</Nm><Id><{{ kind }}><Othr><Id>{{ account.code }}</Id><SchmeNm><Prtry>{{ account.scheme }}</Prtry></SchmeNm></Othr></{{ kind }}></Id></{{ name }}>
{%- endmacro %}

{% macro payment_type(instant, dvp) %}
{% if instant or dvp %}
<PmtTpInf>{% if instant %}<LclInstrm><Cd>INST</Cd></LclInstrm>{% endif %}{% if dvp %}<CtgyPurp><Cd>DVPM</Cd></CtgyPurp>{% endif %}</PmtTpInf>
{%- endif %}
{%- endmacro %}
