/* The preview window as a user meets it. The real program runs under Xvfb; input goes in through XTest, and the times
 * are those at which the server's own pixels change. */
#include <X11/XWDFile.h>
#include <X11/Xlib.h>
#include <X11/extensions/XTest.h>
#include <X11/keysym.h>
#include <arpa/inet.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/bench/bench.h"

enum { WIDTH = 1280, HEIGHT = 720, STARTS = 5, TRIALS = 20, ORBITS = 3, JUMP = 300, PATH_SIZE = 4096 };

static const double ORBIT_SECONDS = 1.5, MOUSE_PERIOD = 0.004, PATIENCE = 20;

/* The window fills the screen. Its middle row stands for the picture. */
typedef struct {
    uint8_t bytes[4 * WIDTH];
} row;

typedef struct {
    char folder[32], file[64];
    pid_t server;
    Display *display;
    const row *middle; /* in the server's frame buffer */
} desktop;

/* The child ends with this program, however that ends. */
static pid_t launch(const char *const *words, int output)
{
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(output, STDOUT_FILENO);
        execvp(words[0], (char *const *)words);
        perror(words[0]);
        _exit(1);
    }
    if (child < 0)
        bench_fail("can't start %s", words[0]);
    return child;
}

static void end(pid_t child)
{
    kill(child, SIGTERM);
    waitpid(child, NULL, 0);
}

static void open_desktop(desktop *screen)
{
    *screen = (desktop){.folder = P_tmpdir "/patchray-XXXXXX"};
    int ends[2];
    if (!mkdtemp(screen->folder) || pipe2(ends, O_CLOEXEC) != 0)
        bench_fail("can't prepare for Xvfb");
    screen->server = launch((const char *[]){"Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-fbdir",
                                             screen->folder, "-nolisten", "tcp", "-nocursor", "-noreset", NULL},
                            ends[1]);
    close(ends[1]);
    char name[16] = ":";
    FILE *answer = fdopen(ends[0], "r");
    if (!answer || fscanf(answer, "%14s", name + 1) != 1 || !(screen->display = XOpenDisplay(name)))
        bench_fail("Xvfb did not start");
    fclose(answer);
    setenv("DISPLAY", name, 1);
    setenv("SDL_VIDEODRIVER", "x11", 1);

    snprintf(screen->file, sizeof screen->file, "%s/Xvfb_screen0", screen->folder);
    const int file = open(screen->file, O_RDONLY | O_CLOEXEC);
    const XWDFileHeader *header = mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_READ, MAP_SHARED, file, 0);
    if (header == MAP_FAILED)
        bench_fail("can't map %s", screen->file);
    close(file);
    const char *pixels = (const char *)header + ntohl(header->header_size) + ntohl(header->ncolors) * sizeof(XWDColor);
    screen->middle = (const row *)pixels + HEIGHT / 2;
}

static void close_desktop(const desktop *screen)
{
    XCloseDisplay(screen->display);
    end(screen->server);
    unlink(screen->file);
    rmdir(screen->folder);
}

static void pause_for(double seconds)
{
    usleep((useconds_t)(1e6 * seconds));
}

/* The mean difference of a colour, from 0 to 255, between the screen and what it showed before. */
static double change_from(const desktop *screen, const row *before)
{
    int sum = 0;
    for (size_t i = 0; i < sizeof before->bytes; i++)
        sum += i % 4 < 3 ? abs(screen->middle->bytes[i] - before->bytes[i]) : 0;
    return sum / (3.0 * WIDTH);
}

/* Refinement, or a move of a pixel or two, changes far less than this waits for. */
static double seconds_to_new_picture(const desktop *screen, const row *before, double start)
{
    while (change_from(screen, before) < 10) {
        if (bench_seconds() - start > PATIENCE)
            bench_fail("the picture never changed");
        pause_for(0.0005);
    }
    return bench_seconds() - start;
}

static void move(const desktop *screen, double dx, double dy)
{
    XTestFakeMotionEvent(screen->display, 0, (int)(0.5 * WIDTH + dx), (int)(0.5 * HEIGHT + dy), CurrentTime);
    XFlush(screen->display);
}

static void hold(const desktop *screen, unsigned button, bool down)
{
    move(screen, 0, 0);
    XTestFakeButtonEvent(screen->display, button, down, CurrentTime);
    XSync(screen->display, False);
}

enum { MOST_OPTIONS = 6 };

static pid_t open_view(const desktop *screen, const char *model, const char *const options[MOST_OPTIONS],
                       bench_rounds *milliseconds)
{
    const char *words[8 + MOST_OPTIONS] = {PATCHRAY_PROGRAM, "view", model, "--size", "1280x720", "--threads", "2"};
    memcpy(&words[7], options, MOST_OPTIONS * sizeof *options);
    const row black = {{0}};
    while (change_from(screen, &black) > 0)
        pause_for(0.01);
    const double start = bench_seconds();
    const pid_t view = launch(words, STDOUT_FILENO);
    bench_record(milliseconds, 1e3 * seconds_to_new_picture(screen, &black, start));
    return view;
}

/* The plane's outline follows the pointer by itself, and must not count as a frame. */
static bool has_new_frame(const desktop *screen, const row *before)
{
    static const uint8_t outline[3] = {46, 176, 255};
    for (size_t i = 0; i < sizeof before->bytes; i += 4) {
        const uint8_t *now = screen->middle->bytes + i, *then = before->bytes + i;
        if (memcmp(now, then, 3) != 0 && memcmp(now, outline, 3) != 0 && memcmp(then, outline, 3) != 0)
            return true;
    }
    return false;
}

/* The pointer goes round an ellipse, `radius` pixels to each side. A change that follows another at once is the same
 * picture, caught half copied. */
static double frames_per_second(const desktop *screen, double radius)
{
    hold(screen, Button1, true);
    const double start = bench_seconds();
    double moved = 0, changed = 0, now = 0;
    row shown = *screen->middle;
    int frames = 0;
    while (now < ORBIT_SECONDS) {
        if (now - moved >= MOUSE_PERIOD) {
            move(screen, radius * sin(2 * now), 0.2 * radius * (1 - cos(2 * now)));
            moved = now;
        }
        if (has_new_frame(screen, &shown)) {
            shown = *screen->middle;
            frames += now - changed > 0.003;
            changed = now;
        }
        pause_for(0.001);
        now = bench_seconds() - start;
    }
    hold(screen, Button1, false);
    return frames / now;
}

static bench_rounds frame_rates(const desktop *screen, double radius)
{
    bench_rounds rates = {0};
    for (int orbit = 0; orbit < ORBITS; orbit++)
        bench_record(&rates, frames_per_second(screen, radius));
    return rates;
}

/* Each trial throws the model to the other side, after a while at rest, which it spends refining, or in motion. */
static bench_rounds time_input(const desktop *screen, bool in_motion)
{
    bench_rounds milliseconds = {0};
    hold(screen, Button3, true);
    for (int trial = 0; trial < TRIALS; trial++) {
        const double from = JUMP * (trial % 2), ends = bench_seconds() + 0.2 + 0.0071 * trial;
        for (int step = 0; bench_seconds() < ends; step++) {
            if (in_motion)
                move(screen, from + step % 3, 0);
            pause_for(MOUSE_PERIOD);
        }
        const row before = *screen->middle;
        const double start = bench_seconds();
        move(screen, JUMP - from, 0);
        bench_record(&milliseconds, 1e3 * seconds_to_new_picture(screen, &before, start));
    }
    hold(screen, Button3, false);
    return milliseconds;
}

static void report(const char *measure, bench_rounds rounds)
{
    printf("| %s |", measure);
    bench_print(rounds, 0, "");
    printf("\n");
}

/* From a key to the picture of the step before. */
static double time_step(const desktop *screen)
{
    const KeyCode key = XKeysymToKeycode(screen->display, XK_comma);
    pause_for(0.15);
    const row before = *screen->middle;
    const double start = bench_seconds();
    XTestFakeKeyEvent(screen->display, key, True, CurrentTime);
    XTestFakeKeyEvent(screen->display, key, False, CurrentTime);
    XFlush(screen->display);
    return seconds_to_new_picture(screen, &before, start);
}

/* Of the runs that runs.py writes. */
static void report_steps(const desktop *screen, const char *folder)
{
    static const char *const extensions[] = {"frd", "msh", "vtu", "pvd", "xdmf", "vtkhdf", "exo", "med"};
    static const char *const options[MOST_OPTIONS] = {"--field", "T", "--view", "front", "--colormap", "turbo"};
    printf("\nA run of 103,823 cells in the preview\n\n");
    printf("| Format | Start to first picture, ms | Key to new step, ms | Share |\n|---|--:|--:|--:|\n");
    for (size_t i = 0; i < PR_COUNT_OF(extensions); i++) {
        char model[PATH_SIZE];
        snprintf(model, sizeof model, "%s/cube.%s", folder, extensions[i]);
        bench_rounds starts = {0}, steps = {0};
        for (int trial = 0; trial < STARTS; trial++) {
            const pid_t view = open_view(screen, model, options, &starts);
            bench_record(&steps, 1e3 * time_step(screen));
            end(view);
        }
        printf("| %s |", extensions[i]);
        bench_print(starts, 0, "");
        bench_print(steps, 0, "");
        bench_print(bench_ratio(steps, starts), 2, "");
        printf("\n");
    }
}

int main(int argc, char **argv)
{
    /* The plane's knob is in the middle of the window. */
    static const char *const cut[MOST_OPTIONS] = {"--field", "stress",   "--clip",
                                                  "-y",      "--camera", "-4,-3,3:2,2,0:0,0,1"};
    static const char *const plain[MOST_OPTIONS] = {NULL};
    char model[PATH_SIZE];
    snprintf(model, sizeof model, "%s/cone.msh", bench_folder(argc, argv));
    desktop screen;
    open_desktop(&screen);
    printf("\nThe preview of cone at %dx%d on %d threads, under Xvfb\n\n| Measure | |\n|---|--:|\n", WIDTH, HEIGHT,
           BENCH_THREADS);
    bench_rounds starts = {0};
    pid_t view = open_view(&screen, model, plain, &starts);
    for (int i = 1; i < STARTS; i++) {
        end(view);
        view = open_view(&screen, model, plain, &starts);
    }
    report("Start to first picture, ms", starts);
    report("Input to picture, while refining, ms", time_input(&screen, false));
    report("Input to picture, in mid-drag, ms", time_input(&screen, true));
    report("Frames a second while orbiting", frame_rates(&screen, 500));
    end(view);
    view = open_view(&screen, SOURCE_DIR "/assets/scenes/showcase.json", plain, &starts);
    report("Frames a second while the showcase is dragged", frame_rates(&screen, 120));
    end(view);
    snprintf(model, sizeof model, "%s/elbow.vtu", bench_folder(argc, argv));
    view = open_view(&screen, model, cut, &starts);
    screen.middle -= HEIGHT / 8; /* to a row that is clear of the knobs */
    report("Frames a second while a plane moves through the elbow's ten-node cells", frame_rates(&screen, 120));
    end(view);
    report_steps(&screen, bench_folder(argc, argv));
    close_desktop(&screen);
    return 0;
}
