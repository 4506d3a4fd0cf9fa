import java.time.Instant;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The logical checks of the NBU annex, version 1.7. Each table is checked from its last row to its first. */
final class Hub {
    private static final String MEMBER = "/FinInstnId/ClrSysMmbId/MmbId";
    private static final String DEPOSIT_CERTIFICATE = "DC";

    record Sent(String to, Xml document) {}

    private record Deal(String depository, String gateway, Instant deadline) {}

    private static final class Rejection extends Exception {
        private static final long serialVersionUID = 1;
        final String iso;

        Rejection(String iso, String sep, String why) {
            super(sep + " " + why);
            this.iso = iso;
        }
    }

    /** The payer's or the payee's codes, for the checks that the two share. */
    private record Side(String partyIso, String scheme, String companyKey, String companyLength,
                        String accountIso, String forbidden, String accountKey, String ibanKey, String bank) {}

    private static final Side PAYER = new Side("BE16", "T039", "T012", "T018", "AC02", "T010", "T008", "T002", "DE03");
    private static final Side PAYEE = new Side("BE17", "T040", "T013", "T019", "AC03", "T011", "T009", "T003", "DE04");

    private final Set<String> seen = new HashSet<>();
    private final Map<String, Deal> deals = new HashMap<>();
    private final Set<String> closed = new HashSet<>();
    private Directory directory;
    private Instant now;
    private long serial;

    Hub(Directory directory, Instant now) {
        this.directory = directory;
        this.now = now;
    }

    void update(Directory replacement) {
        directory = replacement;
    }

    void advance(Instant to) {
        if (to.isBefore(now)) throw new IllegalArgumentException("the clock cannot go back");
        now = to;
    }

    void pay(String endToEndId) {
        if (deals.containsKey(endToEndId)) closed.add(endToEndId);
    }

    String newId() {
        String date = DateTimeFormatter.BASIC_ISO_DATE.format(day(now));
        return Identifiers.HUB + "000000" + date + String.format(Locale.ROOT, "%017d", ++serial);
    }

    List<Sent> deliver(String sender, Xml document) {
        return document.namespace().equals(Schemas.CAMT_091) ? request(sender, document) : advice(sender, document);
    }

    private List<Sent> request(String sender, Xml document) {
        if (!directory.depositories.containsKey(sender)) return List.of(); // DE02 gets no answer
        Xml request = document.at("CshSttlmInitnReq");
        String endToEndId = request.text("SttlmInstr/EndToEndId");
        try {
            Deal deal = checkRequest(sender, request);
            deals.put(endToEndId, deal);
            closed.remove(endToEndId);
            request.set("ReqHdr/MsgId", newId());
            return List.of(new Sent(deal.gateway(), document));
        } catch (Rejection rejection) {
            Xml answer = Xml.document(Schemas.CAMT_092);
            answer.make("CshSttlmInitnStsAdvc")
                    .set("OrgnlBizReq/MsgId", newId())
                    .set("OrgnlBizReq/CreDtTm", now.toString())
                    .set("SttlmInstrSts/EndToEndId", endToEndId)
                    .set("SttlmInstrSts/Sts", "RJCT")
                    .set("SplmtryData/Envlp/StsRsnInf/Rsn/Cd", rejection.iso)
                    .set("SplmtryData/Envlp/StsRsnInf/AddtlInf", rejection.getMessage());
            return List.of(new Sent(sender, answer));
        }
    }

    private Deal checkRequest(String sender, Xml request) throws Rejection {
        String id = request.text("ReqHdr/MsgId");
        boolean fresh = seen.add(sender + id);
        Xml instruction = request.at("SttlmInstr");
        String payerCode = request.text("AcctSvcr" + MEMBER);
        String payeeCode = instruction.text("CshCtrPtyAcct/Svcr" + MEMBER);
        Directory.Participant payer = directory.participants.get(payerCode);

        if (payer != null) {
            require(payer.direct() || !directory.blockedTo(payerCode, sender), "AI22", "the branch is blocked");
            require(!directory.blockedTo(payer.gateway(), sender), "AI02", "the direct participant is blocked");
        }
        require(!directory.allDepositoriesBlocked(), "AI04", "all Depositories are blocked");
        require(!directory.blockedFrom(sender), "AI01", "the Depository is blocked");

        List<Xml> securities = instruction.all("UndrlygSctiesTx/FinInstrmId/OthrId");
        for (Xml security : securities) {
            require(!security.text("Tp/Prtry").equals(DEPOSIT_CERTIFICATE) || security.text("Id").startsWith("DCNBU"),
                    "DE18", "wrong code of a deposit certificate");
        }
        require(securities.stream().map(s -> s.text("Tp/Prtry")).distinct().count() == 1, "DE17", "mixed securities");

        checkParty(PAYEE, instruction.at("CshCtrPtyAcct/Ownr/Id"));
        checkParty(PAYER, instruction.at("CshAcctOwnr/Id"));
        String payerIban = instruction.text("CshAcct/Id/IBAN");
        String payeeIban = instruction.text("CshCtrPtyAcct/Id/IBAN");
        require(!payerIban.equals(payeeIban), "T031", "the two accounts are the same");
        checkAccount(PAYEE, payeeIban, payeeCode);
        checkAccount(PAYER, payerIban, payerCode);

        Instant deadline = Xml.time(request.text("ReqHdr/SttlmDt/DtTm"));
        require(!deadline.isBefore(now), "DE07", "the deadline has passed");
        String bic = instruction.text("UndrlygSctiesTx/DlvrgSttlmPties/Dpstry/Id/AnyBIC");
        require(instruction.text("EndToEndId").startsWith(bic), "DE05", "another BIC in the end-to-end id");
        require(Identifiers.author(id).equals(sender) && bic.equals(directory.depositories.get(sender)),
                "DE01", "the Depository is not the sender");
        require(Identifiers.isMessageId(id, Identifiers.DEPOSITORY), "H026", "malformed message id");
        require(directory.participants.containsKey(payeeCode), "DE09", "unknown payee's agent");
        require(payer != null, "DE08", "unknown payer's agent");
        require(fresh, "DU01", "DU01", "the message id has been used");
        return new Deal(sender, payer.gateway(), deadline);
    }

    private static void checkParty(Side side, Xml identity) throws Rejection {
        Xml other = identity.at(identity.at("OrgId") != null ? "OrgId/Othr" : "PrvtId/Othr");
        String scheme = other.text("SchmeNm/Prtry");
        String code = other.text("Id");
        require(Identifiers.fitsScheme(scheme, code), side.partyIso(), side.scheme(), "the code does not fit its scheme");
        if (scheme.equals("USRC")) {
            // A code of another length has no check digit, so these two keep the annex's order.
            require(Identifiers.length(code) == 8, side.partyIso(), side.companyLength(), "wrong length of the code");
            require(Identifiers.companyCodeChecks(code), side.partyIso(), side.companyKey(), "wrong check digit");
        }
    }

    private void checkAccount(Side side, String iban, String agent) throws Rejection {
        require(!directory.forbids(directory.participants.get(agent), Identifiers.account(iban)),
                side.accountIso(), side.forbidden(), "forbidden balance account");
        require(Identifiers.accountChecks(iban), side.accountIso(), side.accountKey(), "short account or wrong key");
        require(Identifiers.ibanChecks(iban), side.accountIso(), side.ibanKey(), "wrong check digits of the IBAN");
        require(Identifiers.bank(iban).equals(agent), side.bank(), "the IBAN is another agent's");
    }

    private List<Sent> advice(String sender, Xml document) {
        Xml advice = document.at("CshSttlmInitnStsAdvc");
        try {
            Deal deal = checkAdvice(sender, advice);
            if (advice.text("SttlmInstrSts/Sts").equals("RJCT")) closed.add(advice.text("SttlmInstrSts/EndToEndId"));
            advice.set("OrgnlBizReq/MsgId", newId());
            return List.of(new Sent(deal.depository(), document));
        } catch (Rejection rejection) {
            Xml answer = Xml.document(Schemas.CAMT_025);
            answer.make("Rct")
                    .set("MsgHdr/MsgId", newId())
                    .set("MsgHdr/CreDtTm", now.toString())
                    .set("RctDtls/OrgnlMsgId/MsgId", advice.text("OrgnlBizReq/MsgId"))
                    .set("RctDtls/ReqHdlg/StsCd", rejection.iso)
                    .set("RctDtls/ReqHdlg/Desc", rejection.getMessage());
            return List.of(new Sent(sender, answer));
        }
    }

    private Deal checkAdvice(String sender, Xml advice) throws Rejection {
        String id = advice.text("OrgnlBizReq/MsgId");
        boolean fresh = seen.add(sender + id);
        String endToEndId = advice.text("SttlmInstrSts/EndToEndId");
        Deal deal = deals.get(endToEndId);

        require(deal != null, "DE10", "no such deal");
        require(now.isBefore(deal.deadline()), "DE12", "the deadline has come");
        require(deal.gateway().equals(sender), "DE13", "the deal went to another participant");
        require(!closed.contains(endToEndId), "DE11", "the deal is already paid or declined");

        Xml reason = advice.at("SplmtryData/Envlp/StsRsnInf");
        if (reason != null) {
            String code = reason.text("Rsn/Cd");
            require(!code.equals("NARR") || reason.at("AddtlInf") != null, "TM12", "the reason needs a text");
            require(StatusReasons.CODES.contains(code), "N008", "unknown reason");
        }

        LocalDate created = day(Xml.time(advice.text("OrgnlBizReq/CreDtTm")));
        require(created.equals(day(now)) || created.equals(day(now).minusDays(1)), "H037", "not today or yesterday");
        require(Identifiers.isMessageId(id, Identifiers.PARTICIPANT) && Identifiers.author(id).equals(sender),
                "H026", "malformed message id");
        require(directory.depositories.containsKey(deal.depository()), "DE16", "the Depository has left");
        Directory.Participant participant = directory.participants.get(sender);
        require(participant == null || participant.direct(), "AGNT", "TE04", "the sender is not direct");
        require(participant != null, "AGNT", "TE03", "unknown sender");
        require(fresh, "DU01", "DU01", "the message id has been used");
        return deal;
    }

    private static LocalDate day(Instant time) {
        return LocalDate.ofInstant(time, Xml.KYIV);
    }

    private static void require(boolean holds, String sep, String why) throws Rejection {
        require(holds, "RR04", sep, why);
    }

    private static void require(boolean holds, String iso, String sep, String why) throws Rejection {
        if (!holds) throw new Rejection(iso, sep, why);
    }
}
