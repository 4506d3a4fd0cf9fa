import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Participants, Depositories, blocks and forbidden balance accounts: what `update` replaces. */
final class Directory {
    private static final String NBU_DEPOSITORY = "100016";

    record Participant(String id, String kind, String head, boolean direct) {
        /** The direct participant that gets this one's messages. */
        String gateway() {
            return direct ? id : head;
        }
    }

    final Map<String, Participant> participants = new HashMap<>();
    /** The BIC of each Depository, by its code. */
    final Map<String, String> depositories = new HashMap<>();
    private final List<Json> blocks;
    private final Json forbidden;

    Directory(Json world) {
        for (Json p : world.list("participants")) {
            participants.put(p.text("id"), new Participant(p.text("id"), p.text("kind"), p.text("head"), p.flag("direct")));
        }
        for (Json d : world.list("depositories")) depositories.put(d.text("id"), d.text("bic"));
        blocks = world.list("blocks");
        forbidden = world.get("forbidden_balance_accounts");
    }

    boolean allDepositoriesBlocked() {
        return blocks.stream().anyMatch(b -> b.text("kind").equals("from_all_depositories"));
    }

    boolean blockedFrom(String depository) {
        return blocks.stream().anyMatch(b -> b.text("kind").equals("from_depository") && depository.equals(b.text("id")));
    }

    boolean blockedTo(String participant, String depository) {
        return blocks.stream()
                .filter(b -> b.text("kind").equals("to_participant") && b.text("id").equals(participant))
                .anyMatch(b -> !(b.flag("except_nbu") && depository.equals(NBU_DEPOSITORY)));
    }

    boolean forbids(Participant agent, String account) {
        if (agent == null || agent.kind().equals("other") || account.length() < 4) return false;
        return forbidden.list(agent.kind()).contains(new Json(account.substring(0, 4)));
    }
}
