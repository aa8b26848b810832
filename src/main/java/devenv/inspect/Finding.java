package devenv.inspect;

import java.util.Optional;

/**
 * The result of one of the doctor's checks.
 *
 * @param fix what to do about it; empty if all is well
 * @param repair does that, where it is safe to do unasked
 */
public record Finding(String check, String message, String fix, Optional<Runnable> repair) {
    static Finding fine(String check, String message) {
        return new Finding(check, message, "", Optional.empty());
    }

    static Finding manual(String check, String message, String fix) {
        return new Finding(check, message, fix, Optional.empty());
    }

    static Finding repairable(String check, String message, String fix, Runnable repair) {
        return new Finding(check, message, fix, Optional.of(repair));
    }

    public boolean isProblem() {
        return !fix.isEmpty();
    }
}
