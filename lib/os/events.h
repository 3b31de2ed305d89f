/* Sleeping until another thread calls, a folder changes, or the time is up. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

/* An event stays raised until it is waited for. A signal's handler may raise it. */
typedef struct {
    int awaited, raised;
} pr_event;

/* It may be closed whether or not it opens. */
bool pr_event_open(pr_event *event);
void pr_event_close(pr_event event);
void pr_event_raise(pr_event event);
void pr_event_wait(pr_event event);

/* A notifier is a descriptor that hears of changes in folders. It is negative if the system has none to give. */
int pr_notifier_open(void);

/* Adds the folder of the file at `path`. False if it may miss a change, so that the file has to be polled. */
bool pr_notifier_add(int notifier, const char *path);

/* Sleeps until a folder changes or the time, if it is not negative, is up. False if `event` is raised instead. */
bool pr_notifier_sleep(int notifier, pr_event event, int milliseconds);

/* Waits until a time of pr_monotonic_seconds at most. False if the time is up. */
bool pr_condition_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds);
