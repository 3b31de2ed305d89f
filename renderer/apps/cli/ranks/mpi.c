/* MPI's ranks: rank 0 is the root, and the rest are workers. Any failure of MPI itself ends the job, as is its default.
 *
 * A worker's thread sends each tile job to the root and waits for the next. The root renders too, and answers on
 * one more thread. Data goes as plain bytes, so all ranks must run one build. */
#include "renderer/apps/cli/ranks/ranks.h"

#include <mpi.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "lib/os/system.h"
#include "lib/simd/dispatch.h"
#include "renderer/apps/cli/ranks/signals.h"

enum { ROOT = 0 };
enum { TAG_TILE_JOB, TAG_FINISHED };

static int rank, rank_count;

/* MPI's own waits spin, which would take a core from the threads that render. */
static void sleep_briefly(void)
{
    pr_sleep(1e-4);
}

static void sleep_until_done(MPI_Request request)
{
    int done = 0;
    while (MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done)
        sleep_briefly();
}

static int least_of_all(int value)
{
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
    sleep_until_done(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return value;
}

static void broadcast(void *data, size_t size, int sender)
{
    MPI_Request request;
    MPI_Ibcast(data, (int)size, MPI_BYTE, sender, MPI_COMM_WORLD, &request);
    sleep_until_done(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

pr_status pr_ranks_start(pr_error *error)
{
    int level = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
    /* Some launchers pass Ctrl-C to every rank, and the root needs the others to finish their tile jobs. */
    if (rank != ROOT)
        signal(SIGINT, SIG_IGN);
    if (level < MPI_THREAD_SERIALIZED)
        return PR_FAIL(error, PR_UNSUPPORTED, "this MPI library can't be called from more than one thread");
    return PR_OK;
}

void pr_ranks_finish(void)
{
    MPI_Finalize();
}

bool pr_rank_is_root(void)
{
    return rank == ROOT;
}

bool pr_rank_is_alone(void)
{
    return rank_count == 1;
}

static unsigned share_of_cores(void)
{
    MPI_Comm machine;
    int neighbours = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    const long share = (pr_core_count() + neighbours - 1) / neighbours, allowed = pr_thread_count(0);
    return (unsigned)(share > 0 && share < allowed && !getenv("OMP_NUM_THREADS") ? share : allowed);
}

void pr_ranks_fit(pr_commit_options *options)
{
    const pr_isa common = (pr_isa)least_of_all((int)pr_isa_resolve(PR_ISA_BEST));
    const unsigned share = share_of_cores();
    options->isa = options->isa == PR_ISA_BEST ? common : options->isa;
    options->threads = options->threads == 0 ? share : options->threads;
}

void pr_ranks_broadcast(void *data, size_t size)
{
    broadcast(data, size, ROOT);
}

pr_status pr_ranks_agree(pr_status status, pr_error *error)
{
    const int first_failed = least_of_all(status == PR_OK ? rank_count : rank);
    if (first_failed == rank_count)
        return PR_OK;
    error->status = status;
    if (rank == first_failed && rank != ROOT) {
        char machine[MPI_MAX_PROCESSOR_NAME];
        int length = 0;
        MPI_Get_processor_name(machine, &length);
        pr_error_prefix(error, "rank %d, on %s", rank, machine);
    }
    broadcast(error, sizeof *error, first_failed);
    return error->status;
}

static void send_tile_job(const pr_tile_job *tile_job, int to)
{
    MPI_Request request;
    MPI_Isend(tile_job, (int)pr_tile_job_size(tile_job), MPI_BYTE, to, TAG_TILE_JOB, MPI_COMM_WORLD, &request);
    /* The root's partner is waiting for this, but a worker's may be saving a checkpoint. */
    if (rank != ROOT)
        sleep_until_done(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void exchange_with_root(pr_schedule *unused, pr_tile_job *tile_job)
{
    (void)unused;
#pragma omp critical(mpi)
    {
        send_tile_job(tile_job, ROOT);
        MPI_Request request;
        MPI_Irecv(tile_job, sizeof *tile_job, MPI_BYTE, ROOT, TAG_TILE_JOB, MPI_COMM_WORLD, &request);
        sleep_until_done(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

static void *serve_workers(void *schedule)
{
    static pr_tile_job tile_job; /* too large for some stacks */
    for (int working = rank_count - 1; working > 0 && pr_stop_signal() != SIGTERM;) {
        int arrived = 0;
        MPI_Status message;
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &message);
        if (!arrived) {
            sleep_briefly();
            continue;
        }
        MPI_Recv(&tile_job, sizeof tile_job, MPI_BYTE, message.MPI_SOURCE, message.MPI_TAG, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
        if (message.MPI_TAG == TAG_FINISHED) {
            working--;
        } else {
            pr_schedule_exchange(schedule, &tile_job);
            send_tile_job(&tile_job, message.MPI_SOURCE);
        }
    }
    return NULL;
}

void pr_ranks_render(const pr_renderer *renderer, unsigned threads, pr_schedule *schedule)
{
    if (rank != ROOT) {
        pr_render_tile_jobs(renderer, threads, exchange_with_root, NULL);
        MPI_Send(NULL, 0, MPI_BYTE, ROOT, TAG_FINISHED, MPI_COMM_WORLD);
        return;
    }
    pthread_t server;
    if (pthread_create(&server, NULL, serve_workers, schedule) != 0) {
        serve_workers(schedule); /* with no thread to spare, the workers do all the rendering */
        return;
    }
    pr_render_tile_jobs(renderer, threads, pr_schedule_exchange, schedule);
    pthread_join(server, NULL);
}
