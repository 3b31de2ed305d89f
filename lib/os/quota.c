/* Linux's control groups, of version 1 or 2. A group is bound by its own quota, and by those of the groups above it. */
#include "lib/os/quota.h"

#include <limits.h>
#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LINE = 4096 };

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path ? fopen(path, "re") : NULL;
}

/* Number `index` of a file; 0 or less if it has none, or says "max". */
static double read_number(const char *folder, const char *name, int index)
{
    char text[64] = "", *rest = text;
    FILE *stream = open_in(folder, name);
    long long number = 0;
    for (bool read = stream && fgets(text, sizeof text, stream); read && index-- >= 0;)
        number = strtoll(rest, &rest, 10);
    if (stream)
        fclose(stream);
    return (double)number;
}

static double quota_of(const char *group, bool unified)
{
    const double time = read_number(group, unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
    return time > 0 ? time / read_number(group, unified ? "cpu.max" : "cpu.cfs_period_us", unified) : INFINITY;
}

static bool lists_cpu(const char *controllers)
{
    char padded[LONGEST_LINE + 2];
    snprintf(padded, sizeof padded, ",%s,", controllers);
    return strstr(padded, ",cpu,") != NULL;
}

/* Each line is NUMBER:CONTROLLERS:GROUP, with no controllers in version 2. */
static bool find_group(const char *root, bool unified, char line[LONGEST_LINE], char **group)
{
    FILE *stream = open_in(root, "proc/self/cgroup");
    bool found = false;
    while (stream && !found && fgets(line, LONGEST_LINE, stream)) {
        *group = line;
        strsep(group, ":");
        const char *controllers = strsep(group, ":");
        found = *group && (unified ? !controllers[0] : lists_cpu(controllers));
    }
    if (stream)
        fclose(stream);
    return found;
}

/* A container often has only its own part of the tree, from `top` down, mounted at `point`. */
static double quota_in_mount(const char *root, const char *top, const char *point, bool unified)
{
    char line[LONGEST_LINE], folder[PATH_MAX], *group;
    if (!find_group(root, unified, line, &group))
        return INFINITY;
    const size_t known = top[1] ? strlen(top) : 0, mount = strlen(root) + strlen(point);
    group[strcspn(group, "\n")] = '\0';
    if (snprintf(folder, sizeof folder, "%s%s%s", root, point, strncmp(group, top, known) == 0 ? group + known : "") >=
        PATH_MAX)
        return INFINITY;
    double quota = quota_of(folder, unified);
    for (char *slash; (slash = strrchr(folder + mount, '/'));) {
        *slash = '\0';
        quota = fmin(quota, quota_of(folder, unified));
    }
    return quota;
}

int pr_read_cpu_quota(const char *root)
{
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    double quota = INT_MAX;
    char line[LONGEST_LINE], top[1024], point[1024], type[16], options[1024];
    while (mounts && fgets(line, sizeof line, mounts)) {
        const char *system = strstr(line, " - cgroup");
        if (!system || sscanf(line, "%*s %*s %*s %1023s %1023s", top, point) != 2 ||
            sscanf(system, " - %15s %*s %1023s", type, options) != 2)
            continue;
        const bool unified = strcmp(type, "cgroup2") == 0;
        if (unified || lists_cpu(options))
            quota = fmin(quota, quota_in_mount(root, top, point, unified));
    }
    if (mounts)
        fclose(mounts);
    return (int)fmax(1, ceil(quota));
}

int pr_cpu_quota(void)
{
    static atomic_int quota;
    if (quota == 0)
        quota = pr_read_cpu_quota("");
    return quota;
}
