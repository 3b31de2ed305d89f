/* Sleeping until another thread calls, a folder changes, or the time is up. Close each descriptor when it is done. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

/* An event is a descriptor, which stays raised until it is waited for. A signal's handler may raise it. */
int pr_event_open(void);
void pr_event_raise(int event);
void pr_event_wait(int event);

/* A notifier is a descriptor that hears of changes in folders. It is negative if the system has none to give. */
int pr_notifier_open(void);

/* Adds the folder of the file at `path`. False if it may miss a change, so that the file has to be polled. */
bool pr_notifier_add(int notifier, const char *path);

/* Sleeps until a folder changes or the time, if it is not negative, is up. False if `event` is raised instead. */
bool pr_notifier_sleep(int notifier, int event, int milliseconds);

/* A condition that can be awaited until a time of pr_monotonic_seconds. The wait is false if the time is up. */
void pr_condition_init(pthread_cond_t *condition);
bool pr_condition_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds);
