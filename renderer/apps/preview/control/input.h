/* What the user does, apart from any window system. Places are in the picture's pixels, as pr_lens has them. */
#pragma once

#include <stdbool.h>

typedef enum {
    PR_INPUT_NONE, /* something that needs no answer, such as a wakeup */
    PR_INPUT_PRESS,
    PR_INPUT_RELEASE,
    PR_INPUT_MOTION,
    PR_INPUT_LEAVE, /* the pointer has left the window */
    PR_INPUT_WHEEL,
    PR_INPUT_KEY,
    PR_INPUT_EXPOSE, /* the window needs drawing, and may have a new size */
    PR_INPUT_CLOSE,
} pr_input_kind;

/* Other keys are their ASCII characters, without Shift. */
enum { PR_KEY_BACKSPACE = 8, PR_KEY_TAB = 9, PR_KEY_ENTER = 13, PR_KEY_ESCAPE = 27 };
enum { PR_KEY_LEFT = 256, PR_KEY_RIGHT, PR_KEY_UP, PR_KEY_DOWN, PR_KEY_HOME };

typedef struct {
    pr_input_kind kind;
    double x, y;    /* of the pointer */
    bool primary;   /* the left button, not the middle or the right */
    bool twice;     /* the second press of a double click */
    double notches; /* of the wheel, away from the user */
    int key;
    bool shift, control, repeat;
} pr_input;
