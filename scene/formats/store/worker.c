#include "scene/formats/store/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* What a worker may use: beyond the allowance, and beyond a second for each MiB of the file. */
enum { SPARE_BYTES = 64 << 20, SPARE_SECONDS = 5 };

/* Links can make a small file seem endless, so each call takes this much of the allowance. */
enum { CALL_COST = 2048 };

static bool send_all(int socket, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t sent = send(socket, (const char *)data + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

static bool receive_all(int socket, void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t got = recv(socket, (char *)data + done, size - done, MSG_WAITALL);
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

/* The child. */

static void set_limit(int resource, size_t limit)
{
    setrlimit((unsigned)resource, &(struct rlimit){limit, limit});
}

/* The address space that the process has now, or 0 if that is not known. */
static size_t mapped_bytes(void)
{
    char pages[32] = "";
    const int file = open("/proc/self/statm", O_RDONLY);
    const bool known = file >= 0 && read(file, pages, sizeof pages - 1) > 0;
    return known ? strtoul(pages, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) : 0;
}

/* The parent's handlers are not the child's, and an interrupt is the parent's to act on. */
static void confine(pr_allowance allowance, size_t file_size)
{
    for (int number = 1; number < NSIG; number++)
        signal(number, number == SIGINT ? SIG_IGN : SIG_DFL);
    const size_t mapped = mapped_bytes();
    if (mapped > 0)
        set_limit(RLIMIT_AS, mapped + allowance.bytes + SPARE_BYTES);
    set_limit(RLIMIT_CPU, SPARE_SECONDS + (file_size >> 20));
    set_limit(RLIMIT_CORE, 0);
}

static pr_status act(const pr_store_driver *driver, const pr_byte_reader *source, pr_store_job *job,
                     pr_store_call *call)
{
    switch (call->action) {
    case PR_STORE_OPEN:
        return driver->open(job, source);
    case PR_STORE_FIND:
        return driver->find(job, call->path.text, &call->shape);
    case PR_STORE_LIST:
        return driver->list(job, call->path.text);
    case PR_STORE_ATTRIBUTE:
        return driver->attribute(job, call->path.text, call->name, &call->number);
    default:
        if (!PR_RESERVE(&job->output, call->size))
            return PR_FAIL_MEMORY(job->error);
        job->output.count = call->size;
        return driver->read(job, call->path.text, &call->part, call->as_text, job->output.items);
    }
}

_Noreturn static void serve(const pr_store_driver *driver, const pr_byte_reader *source, int socket)
{
    /* The last words of a crash would only confuse. The socket may have the number of a closed standard stream. */
    socket = fcntl(socket, F_DUPFD, STDERR_FILENO + 1);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    for (pr_store_call call; receive_all(socket, &call, sizeof call);) {
        pr_store_job job = {call.allowance, &call.error, {0}};
        call.error.status = act(driver, source, &job, &call);
        call.size = call.error.status == PR_OK ? job.output.count : 0;
        if (!send_all(socket, &call, sizeof call) || !send_all(socket, job.output.items, call.size))
            break;
        free(job.output.items);
    }
    _exit(0);
}

/* The parent. */

static pr_status fork_worker(pr_store *store, const pr_store_driver *driver, const pr_byte_reader *source)
{
    int ends[2];
    PR_TRY(driver->load(store->builder->error));
    const bool connected = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0;
    const pid_t child = connected ? fork() : -1;
    const int cause = errno;
    if (connected)
        close(ends[child == 0 ? 0 : 1]);
    if (child == 0) {
        confine(store->builder->dataset->allowance, source->size);
        serve(driver, source, ends[1]);
    }
    if (child < 0 && connected)
        close(ends[0]);
    if (child < 0)
        return PR_FAIL(store->builder->error, PR_IO_ERROR, "can't start a process for %s: %s", driver->library,
                       strerror(cause));
    store->library = driver->library;
    store->worker = child;
    store->socket = ends[0];
    return PR_OK;
}

pr_status pr_worker_start(pr_store *store, const pr_store_driver *driver, const pr_byte_reader *source)
{
    /* One at a time, so that a library is loaded once, and no worker inherits another's end of its socket. */
    static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&starting);
    const pr_status status = fork_worker(store, driver, source);
    pthread_mutex_unlock(&starting);
    return status == PR_OK ? pr_worker_call(store, &(pr_store_call){.action = PR_STORE_OPEN}, NULL) : status;
}

void pr_worker_stop(pr_store *store)
{
    if (store->worker == 0)
        return;
    shutdown(store->socket, SHUT_RDWR);
    close(store->socket);
    while (waitpid(store->worker, NULL, 0) < 0 && errno == EINTR)
        continue;
    store->worker = 0;
}

static pr_status refuse_crash(pr_store *store)
{
    pr_worker_stop(store);
    return PR_FAIL(store->builder->error, PR_BAD_INPUT, "the file is damaged: %s crashed on it, or would not finish",
                   store->library);
}

static pr_status make_room(pr_store *store, size_t size)
{
    pr_status status = pr_builder_spend(store->builder, size, 1);
    if (status == PR_OK && !PR_RESERVE(&store->text, size + 1))
        status = PR_FAIL_MEMORY(store->builder->error);
    if (status != PR_OK) {
        pr_worker_stop(store); /* which is in the middle of its answer */
        return status;
    }
    store->text.items[store->text.count = size] = '\0';
    return PR_OK;
}

pr_status pr_worker_call(pr_store *store, pr_store_call *call, void *values)
{
    const size_t room = call->size;
    PR_TRY(pr_builder_spend(store->builder, 1, CALL_COST));
    call->allowance = store->builder->dataset->allowance;
    if (store->worker == 0 || !send_all(store->socket, call, sizeof *call) ||
        !receive_all(store->socket, call, sizeof *call))
        return refuse_crash(store);
    if (call->error.status != PR_OK)
        return PR_FAIL(store->builder->error, call->error.status, "%.1000s", call->error.message);
    if ((values && call->size != room) || call->shape.rank < 0 || call->shape.rank > PR_MAX_RANK)
        return refuse_crash(store);
    if (!values && call->action != PR_STORE_FIND)
        PR_TRY(make_room(store, call->size));
    const bool answered =
        call->action == PR_STORE_FIND || receive_all(store->socket, values ? values : store->text.items, call->size);
    return answered ? PR_OK : refuse_crash(store);
}
