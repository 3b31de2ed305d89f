/* How another thread tells the window's thread that it has something to collect. */
#ifndef PR_THREADS_WAKEUP_H
#define PR_THREADS_WAKEUP_H

typedef struct {
    void (*wake)(void *context);
    void *context;
} pr_wakeup;

#endif
