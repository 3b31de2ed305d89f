/* libxml2, loaded when a file needs it. Linked in the usual way, it and ICU would slow the start of every command by
 * half. */
#pragma once

#include <libxml/parserInternals.h>
#include <libxml/xpointer.h>

#include "lib/base/error.h"

/* clang-format off */
#define PR_LIBXML2_SYMBOLS(X)                                                                                          \
    X(__xmlGenericError) X(__xmlStructuredError) X(__xmlStructuredErrorContext) X(xmlAddChild)                         \
    X(xmlCreateIOParserCtxt) X(xmlCtxtUseOptions) X(xmlFreeDoc) X(xmlFreeParserCtxt) X(xmlGetDocEntity)                \
    X(xmlGetLastError) X(xmlHashAddEntry3) X(xmlHashCreate) X(xmlHashFree) X(xmlHashLookup3) X(xmlInitParser)          \
    X(xmlNewDoc) X(xmlNewDocNode) X(xmlParseDocument) X(xmlResetLastError) X(xmlSetProp) X(xmlSwitchEncoding)          \
    X(xmlXPathFreeContext) X(xmlXPathFreeObject) X(xmlXPathNewContext) X(xmlXPathNodeEval) X(xmlXPathOrderDocElems)    \
    X(xmlXPtrEval)
/* clang-format on */

/* A pointer to each function, under its own name, once pr_libxml2_load has succeeded. */
extern struct pr_libxml2 {
#define PR_LIBXML2_MEMBER(name) __typeof__(name) *(name);
    PR_LIBXML2_SYMBOLS(PR_LIBXML2_MEMBER)
#undef PR_LIBXML2_MEMBER
} pr_libxml2;

pr_status pr_libxml2_load(pr_error *error);

/* What libxml2 keeps for each thread, and a host program may be using. */
typedef struct {
    xmlGenericErrorFunc print;
    xmlStructuredErrorFunc report;
    void *context;
    xmlError *last, last_value;
} pr_libxml2_state;

/* Between these libxml2 prints nothing, and gives this thread's errors to `report` unless that is NULL. */
void pr_libxml2_enter(pr_libxml2_state *host, void (*report)(void *context, const xmlError *fault), void *context);
void pr_libxml2_leave(const pr_libxml2_state *host);
