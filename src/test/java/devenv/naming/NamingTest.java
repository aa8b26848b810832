package devenv.naming;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;

class NamingTest {
    private static final List<String> TYPES = List.of("feat", "fix");

    @Property(seed = "1", tries = 300)
    void everySpellingOfAnIssueMeansOneWorktree(
            @ForAll @IntRange(max = 999_999) int issue, @ForAll @IntRange(max = 3) int zeros, @ForAll boolean hash) {
        var identity = Identity.parse(List.of((hash ? "#" : "") + "0".repeat(zeros) + issue, "FEAT"), "neo", TYPES);

        assertThat(identity.id()).isEqualTo(issue + "-feat");
        assertThat(Identity.parse(List.of(identity.name("neo")), "neo", TYPES)).isEqualTo(identity);
    }

    @Property(seed = "2", tries = 500)
    void anyTextGivesAStableSlugThatIsSafeInAPathAndABranch(@ForAll String text) {
        var slug = Identity.slug(List.of(text));

        if (slug != null) {
            assertThat(slug)
                    .matches("[\\p{L}\\p{M}\\p{N}_]+(-[\\p{L}\\p{M}\\p{N}_]+)*")
                    .isEqualTo(Identity.slug(List.of(slug)));
        }
        assertThat(Identity.ofAnyName(text, "neo", TYPES).id())
                .isNotEmpty()
                .isNotEqualTo("main")
                .doesNotContain("/", "..", " ");
    }

    @Property(seed = "3", tries = 500)
    void databaseNamesFitAndStayDistinct(
            @ForAll @StringLength(max = 90) String project, @ForAll @IntRange(max = 9999) int issue) {
        var name = DatabaseName.of(project, "development", "_wt_" + issue + "-feat");

        assertThat(List.of(
                        name,
                        name.distinguishedBy("owner"),
                        DatabaseName.of(project, "test", "_wt_" + issue + "-feat"),
                        DatabaseName.of(project, "development", "_wt_" + (issue + 1) + "-feat")))
                .doesNotHaveDuplicates()
                .allMatch(each -> each.value().matches("[\\w.-]{1,63}"));
    }

    @Property(seed = "4", tries = 500)
    void composeProjectsHaveLegalNamesThatNoOtherWorktreeHas(@ForAll String worktree, @ForAll String directory) {
        assertThat(List.of(
                        DockerName.ofProject(worktree, directory, "one"),
                        DockerName.ofProject(worktree, directory, "two"),
                        DockerName.ofProject(worktree, directory + "/", "one")))
                .doesNotHaveDuplicates()
                .allMatch(name -> name.length() < 50 && name.matches("[a-z0-9]+(-[a-z0-9]+)*"));
    }
}
