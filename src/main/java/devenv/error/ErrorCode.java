package devenv.error;

import java.util.Locale;

/** Why a command failed. Programs match on {@link #id()}, so a constant is never renamed. */
public enum ErrorCode {
    USAGE(2),
    BAD_CONFIG(2),
    BAD_FILE(2),
    BAD_TEMPLATE(2),
    LIMIT_EXCEEDED(2),
    BAD_NAME(2),
    UNKNOWN_WORKTREE(2),
    AMBIGUOUS_WORKTREE(2),
    NOT_A_REPOSITORY(2),
    NO_COMMITS(2),
    UNKNOWN_REF(2),
    NOT_SET_UP(1),
    GIT_MISSING(1),
    GIT_FAILED(1),
    BRANCH_CLASH(1),
    NO_FREE_PORT(1),
    SERVER_UNAVAILABLE(1),
    DOCKER_UNAVAILABLE(1),
    DATABASE_FAILED(1),
    MIGRATION_FAILED(1),
    MIGRATION_DRIFT(1),
    COMMAND_FAILED(1),
    NOTHING_TO_RUN(1),
    ALREADY_RUNNING(1),
    NOT_FOUND(1),
    NEWER_STATE(1),
    IO_FAILED(1),
    INTERNAL(1),
    TARGET_NOT_EMPTY(3),
    PROTECTED(3),
    UNCOMMITTED_CHANGES(3),
    UNMERGED_COMMITS(3),
    WORKTREE_BUSY(3),
    NAME_IN_USE(3),
    NOT_OWNED(3),
    UNTRUSTED(3),
    NEEDS_CONFIRMATION(3);

    private final int exitCode;

    ErrorCode(int exitCode) {
        this.exitCode = exitCode;
    }

    public int exitCode() {
        return exitCode;
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
