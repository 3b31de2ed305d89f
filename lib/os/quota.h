/* The share of the machine's processors that a container is given. */
#pragma once

/* The cores' worth of time that this process may use, rounded up; INT_MAX if there is no limit. It is read once. */
int pr_cpu_quota(void);

/* Reads it from the system's files, as they are under the folder `root`. */
int pr_read_cpu_quota(const char *root);
