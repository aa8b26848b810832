package devenv.cli;

/** The user answered no, which ends the command and is no error. */
final class Declined extends RuntimeException {
    private static final long serialVersionUID = 1;
}
