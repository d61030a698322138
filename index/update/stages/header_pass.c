#include "index/update/stages/header_pass.h"

#include "index/source/document.h"
#include "index/store/analyses.h"
#include "index/store/macros.h"
#include "index/store/readers.h"

enum { POLL_MILLISECONDS = 10 };

struct header_job {
    struct job job;
    const struct update *update;
    struct difference *difference;
    struct buffer definitions;
};

static void read_header(struct job *job, const struct taggers *taggers) {
    (void)taggers;
    struct header_job *header = (struct header_job *)job;
    const struct index_settings *settings = header->update->settings;
    if (header->difference->removed)
        return;
    struct document document;
    document_read(&document, header->update->tree->root, header->difference->path, settings->max_file_size,
                  settings->encoding, update_links(header->update));
    header->difference->learned = document.stamp;
    if (document.state == DOCUMENT_TEXT)
        header->definitions = header_macros_extract(&document.text);
    buffer_release(&document.text);
}

/* Returns false if the stage was asked to stop. No job is in the pool afterwards. */
static bool read_headers(const struct update *update, struct header_job *headers, size_t count, size_t total,
                         enum urgency urgency) {
    for (size_t i = 0; i < count; i++)
        pool_submit(update->pool, &headers[i].job, urgency);
    size_t finished = 0;
    bool proceeding = true;
    while (proceeding && finished < count) {
        pool_wait(update->pool, &headers[count - 1].job, clock_now() + POLL_MILLISECONDS);
        if (headers[count - 1].job.done)
            pool_wait(update->pool, &headers[finished].job, clock_now() + POLL_MILLISECONDS);
        while (finished < count && headers[finished].job.done)
            finished++;
        proceeding = update->proceed(update->context, STAGE_SYMBOLS, 0, total);
    }
    for (size_t i = count; i-- > finished;)
        pool_withdraw(update->pool, &headers[i].job);
    return proceeding;
}

/* Marks the users of the changed macros for a new analysis, and returns their paths. Their symbols are
 * remembered first, as those for `before`, the macros as they were. */
static string_list invalidate_users(const struct update *update, const macro_names *changed,
                                    const struct macro_table *before) {
    struct database *database = update->database;
    string_list users = macro_uses_find(database, changed);
    for (size_t i = 0; i < users.count; i++) {
        struct file_place place;
        if (files_find(database, users.items[i], &place) && place.hash)
            analyses_remember(database, users.items[i], place.hash,
                              (struct macro_state){before, update->macro_digests});
    }
    macro_uses_invalidate(database, &users);
    return users;
}

static bool store(struct plan *plan, const struct update *update, const struct header_job *headers,
                  size_t count, struct error *error) {
    macro_names changed = {0};
    database_begin(update->database, DATABASE_WRITE);
    struct macro_table *before = readers_macros(update->readers, update->database);
    for (size_t i = 0; i < count; i++)
        macros_store(update->database, headers[i].difference->path, &headers[i].definitions, &changed);
    macro_names_sort(&changed);
    string_list users = invalidate_users(update, &changed, before);
    macro_table_drop(before);
    plan_add(plan, update, &users);
    string_list_release(&users);
    vector_release(&changed);
    return database_end(update->database, error);
}

bool header_pass_run(struct plan *plan, const struct update *update, enum urgency urgency,
                     struct error *error) {
    size_t count = 0;
    for (size_t i = 0; i < plan->differences.count; i++)
        count += header_macros_are_in(plan->differences.items[i].path);
    if (!count)
        return true;
    struct header_job *headers = memory_allocate(count, sizeof *headers), *next = headers;
    for (size_t i = 0; i < plan->differences.count; i++)
        if (header_macros_are_in(plan->differences.items[i].path))
            *next++ =
                (struct header_job){{.run = read_header}, update, .difference = &plan->differences.items[i]};
    bool done = read_headers(update, headers, count, plan->differences.count, urgency)
                    ? store(plan, update, headers, count, error)
                    : error_set(error, ERROR_CANCELLED, "cancelled");
    for (size_t i = 0; i < count; i++)
        buffer_release(&headers[i].definitions);
    free(headers);
    return done;
}
