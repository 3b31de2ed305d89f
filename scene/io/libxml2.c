#include "scene/io/libxml2.h"

#include "lib/base/array.h"
#include "lib/os/library.h"

#include <pthread.h>

struct pr_libxml2 pr_libxml2;

static pr_error load_failure;

static void load(void)
{
#define SYMBOL(name) {#name, offsetof(struct pr_libxml2, name)},
    static const pr_symbol symbols[] = {PR_LIBXML2_SYMBOLS(SYMBOL)};
    const char *failure = pr_load_library(PR_XML2_LIBRARY, symbols, PR_COUNT_OF(symbols), &pr_libxml2);
    if (failure)
        pr_error_set(&load_failure, PR_UNSUPPORTED, "the file needs libxml2 (%s)", failure);
    else
        pr_libxml2.xmlInitParser();
}

pr_status pr_libxml2_load(pr_error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return load_failure.status == PR_OK ? PR_OK : PR_FAIL(error, load_failure.status, "%s", load_failure.message);
}

static void print_nothing(void *context, const char *format, ...)
{
    (void)context, (void)format;
}

void pr_libxml2_enter(pr_libxml2_state *host, void (*report)(void *context, const xmlError *fault), void *context)
{
    *host = (pr_libxml2_state){.print = *pr_libxml2.__xmlGenericError(),
                               .report = *pr_libxml2.__xmlStructuredError(),
                               .context = *pr_libxml2.__xmlStructuredErrorContext(),
                               .last = (xmlError *)pr_libxml2.xmlGetLastError()};
    if (host->last) {
        host->last_value = *host->last;
        *host->last = (xmlError){0};
    }
    *pr_libxml2.__xmlGenericError() = print_nothing;
    *pr_libxml2.__xmlStructuredError() = (xmlStructuredErrorFunc)report;
    *pr_libxml2.__xmlStructuredErrorContext() = context;
}

void pr_libxml2_leave(const pr_libxml2_state *host)
{
    *pr_libxml2.__xmlGenericError() = host->print;
    *pr_libxml2.__xmlStructuredError() = host->report;
    *pr_libxml2.__xmlStructuredErrorContext() = host->context;
    pr_libxml2.xmlResetLastError();
    if (host->last)
        *host->last = host->last_value;
}
