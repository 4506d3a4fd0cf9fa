import java.math.BigInteger;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;

/** Message ids, IBANs and parties' codes. The arguments have passed the schema. */
final class Identifiers {
    static final char PARTICIPANT = '1';
    static final char HUB = '2';
    static final char DEPOSITORY = '3';

    static boolean isMessageId(String id, char kind) {
        try {
            LocalDate.parse(id.substring(7, 15), DateTimeFormatter.BASIC_ISO_DATE);
            return id.charAt(0) == kind;
        } catch (DateTimeParseException e) {
            return false;
        }
    }

    static String author(String messageId) {
        return messageId.substring(1, 7);
    }

    static String bank(String iban) {
        return iban.substring(4, 10);
    }

    static String account(String iban) {
        return iban.substring(10).replaceFirst("^0+", "");
    }

    static boolean ibanChecks(String iban) {
        var number = new BigInteger(iban.substring(4) + "3010" + iban.substring(2, 4)); // U is 30, A is 10
        return number.mod(BigInteger.valueOf(97)).intValue() == 1;
    }

    static boolean accountChecks(String iban) {
        String account = account(iban);
        if (account.length() < 5) return false;
        int sum = account.length();
        for (int i = 0; i < 5; i++) sum += digit(bank(iban), i) * digit("137", i % 3);
        for (int i = 0; i < account.length(); i++) {
            if (i != 4) sum += digit(account, i) * digit("371", i % 3);
        }
        return sum * 7 % 10 == digit(account, 4);
    }

    static boolean companyCodeChecks(String code) {
        if (!code.matches("[0-9]{8}")) return false;
        String weights = "345".indexOf(code.charAt(0)) >= 0 ? "7123456" : "1234567";
        for (int extra = 0; extra <= 2; extra += 2) {
            int sum = 0;
            for (int i = 0; i < 7; i++) sum += digit(code, i) * (digit(weights, i) + extra);
            if (sum % 11 < 10) return sum % 11 == digit(code, 7);
        }
        return digit(code, 7) == 0;
    }

    /** Whether a code has its scheme's form. USRC has checks of its own, and PSPT and OT have none. */
    static boolean fitsScheme(String scheme, String code) {
        return switch (scheme) {
            case "TRAN" -> length(code) == 9 && !code.equals("000000000");
            case "NA" -> code.equals("000000000");
            case "RNRCT" -> code.matches("[0-9]{10}") && !code.equals("0000000000");
            case "UNKN" -> code.equals("99999");
            default -> true;
        };
    }

    static int length(String text) {
        return text.codePointCount(0, text.length());
    }

    private static int digit(String digits, int at) {
        return digits.charAt(at) - '0';
    }
}
