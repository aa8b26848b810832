package devenv.project;

import devenv.config.Config;
import devenv.config.Key;
import devenv.config.Profile;
import devenv.config.Profiles;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The profiles that apply to one directory, laid over each other.
 *
 * @param framework the most specific one, such as {@code next}
 * @param family the one that it extends, such as {@code node}
 * @param whole whether one profile describes all of it, so that nothing else is detected
 * @param migrations the profile of its migration tool, if it has one beside the framework
 * @param reason where the framework was read
 */
record Stack(
        Directory directory,
        Config config,
        String framework,
        String family,
        boolean whole,
        Optional<Profile> migrations,
        String reason) {
    static Stack of(Directory directory, Profiles profiles) {
        Config base = directory.config().bare().knowing(directory.facts(List.of(), Map.of(), ""));
        Optional<String> named = base.namedProfile();
        Optional<Profile> detected = profiles.on(Profile.Axis.FRAMEWORKS).stream()
                .filter(profile -> named.isEmpty() || profile.text(Key.EXTENDS).equals(named.get()))
                .filter(base::matches)
                .findFirst()
                .or(() -> named.flatMap(name -> profiles.named(Profile.Axis.FRAMEWORKS, name)));
        Optional<Profile> parent =
                detected.flatMap(profile -> profiles.named(Profile.Axis.FRAMEWORKS, profile.text(Key.EXTENDS)));
        String family =
                named.or(() -> parent.or(() -> detected).map(Profile::name)).orElse(Profiles.GENERIC);
        if (family.equals(Profiles.GENERIC)) {
            return withMigrations(
                    new Stack(
                            directory,
                            base,
                            family,
                            family,
                            named.isPresent(),
                            Optional.empty(),
                            "no manifest that devenv knows"),
                    profiles);
        }
        Optional<Profile> own = profiles.whole(family);
        if (own.isPresent()) {
            return new Stack(
                    directory, base.with(own.get()), family, family, true, Optional.empty(), "a profile of your own");
        }
        Config config = parent.map(base::with).orElse(base).with(detected.orElseThrow());
        config = config.knowing(directory.facts(config.list(Key.SOURCE_EXTENSIONS), Map.of(), ""));
        return withMigrations(
                new Stack(
                        directory,
                        config,
                        detected.get().name(),
                        family,
                        false,
                        Optional.empty(),
                        directory.reasonFor(detected.get())),
                profiles);
    }

    private static Stack withMigrations(Stack stack, Profiles profiles) {
        if (stack.whole || stack.config.text(Key.MIGRATE_TOOL).isPresent()) {
            return stack;
        }
        Optional<Profile> tool = profiles.on(Profile.Axis.MIGRATIONS).stream()
                .filter(profile -> List.of("", stack.language()).contains(profile.text(Key.LANGUAGE)))
                .filter(stack.config::matches)
                .findFirst();
        return new Stack(
                stack.directory,
                tool.map(stack.config::with).orElse(stack.config),
                stack.framework,
                stack.family,
                false,
                tool,
                stack.reason);
    }

    String language() {
        return config.text(Key.LANGUAGE).orElse("");
    }

    boolean isGeneric() {
        return framework.equals(Profiles.GENERIC);
    }

    boolean isFrontEnd() {
        return config.flag(Key.START_FRONT_END, false);
    }

    Map<String, String> sources() {
        return directory.files().sources(config.list(Key.SOURCE_EXTENSIONS));
    }
}
