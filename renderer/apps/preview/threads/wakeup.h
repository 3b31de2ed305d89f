/* How another thread tells the window's thread that it has something to collect. */
#pragma once

typedef struct {
    void (*wake)(void *context);
    void *context;
} pr_wakeup;
