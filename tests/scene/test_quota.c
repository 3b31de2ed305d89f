/* A container's share of the processors, from files as Linux has them. */
#include "lib/os/quota.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static void put(const char *path, const char *text)
{
    char folder[256];
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
    scratch_file(path, text, strlen(text));
}

TEST(version_2_takes_the_least_of_a_group_and_those_above_it)
{
    put("two/proc/self/cgroup", "0::/pod/job\n");
    put("two/proc/self/mountinfo",
        "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 / /groups rw shared:4 - cgroup2 cgroup2 rw\n");
    put("two/groups/pod/job/cpu.max", "max 100000\n");
    assert_int_equal(pr_read_cpu_quota("two"), INT_MAX);
    put("two/groups/pod/cpu.max", "250000 100000\n");
    assert_int_equal(pr_read_cpu_quota("two"), 3);
    put("two/groups/pod/job/cpu.max", "5000 50000\n");
    assert_int_equal(pr_read_cpu_quota("two"), 1);
}

TEST(version_1_may_have_only_the_containers_own_group_mounted)
{
    put("one/proc/self/cgroup", "5:cpuset:/elsewhere\n4:cpu,cpuacct:/docker/abc\n0::/\n");
    put("one/proc/self/mountinfo", "31 22 0:27 / /sets rw - cgroup cgroup rw,cpuset\n"
                                   "32 22 0:28 /docker/abc /cpu rw - cgroup cgroup rw,cpu,cpuacct\n");
    put("one/cpu/cpu.cfs_period_us", "100000\n");
    put("one/cpu/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(pr_read_cpu_quota("one"), INT_MAX);
    put("one/cpu/cpu.cfs_quota_us", "400000\n");
    assert_int_equal(pr_read_cpu_quota("one"), 4);
    assert_int_equal(pr_read_cpu_quota("none"), INT_MAX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_takes_the_least_of_a_group_and_those_above_it),
        cmocka_unit_test(version_1_may_have_only_the_containers_own_group_mounted),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
