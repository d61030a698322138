#include "index/update/seed.h"

#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/docs/commits.h"
#include "index/store/generation_copy.h"
#include "index/store/schema.h"
#include "index/update/siblings.h"
#include "index/update/stages/adopt_stage.h"

enum { MAX_ATTEMPTS = 3 };

/* Takes out of a copy what only holds for the sibling, and checks the segments. */
static bool make_own(struct database *database, const struct siblings *siblings,
                     const struct sibling *sibling, struct error *error) {
    database_begin(database, DATABASE_WRITE);
    database_script(database, "DELETE FROM prepared_files; DELETE FROM prepared");
    /* The oldest commit of a shallow clone is stored as touching every file. */
    commits_keep_only(database, sibling->is_shallow ? &(struct table){0} : &siblings->commits);
    meta_set(database, META_HISTORY, 0);
    meta_set(database, META_FULLY_SCANNED, 0);
    meta_set(database, META_SCOPE, 0);
    segment_files_verify_new(database);
    return database_end(database, error);
}

/* Returns the database of a new generation, or NULL. */
static struct database *copy_sibling(const struct update *update, int64_t analyzer,
                                     const struct sibling *sibling, const char *generation,
                                     struct error *error) {
    struct database *source = schema_open(sibling->generation, DATABASE_READ, error);
    struct database *copy = source && generation_copy(source, generation, update->cancel, error)
                                ? schema_open(generation, DATABASE_WRITE, error)
                                : NULL;
    database_close(source);
    if (!copy || sibling_suits(copy, update, analyzer))
        return copy;
    database_close(copy);
    error_format(error, ERROR_FAILED, "it has changed");
    return NULL;
}

static bool try_sibling(struct writer *writer, struct update update, int64_t analyzer,
                        const struct siblings *siblings, const struct sibling *sibling, struct error *error) {
    int64_t began = clock_now();
    char *generation = index_dir_create_generation(writer->index_dir, error);
    update.database = generation ? copy_sibling(&update, analyzer, sibling, generation, error) : NULL;
    bool done = update.database && make_own(update.database, siblings, sibling, error);
    if (done)
        log_debug("seed: %s: copied the index of %s in %lld ms", update.tree->root, sibling->root,
                  (long long)(clock_now() - began));
    done = done && update_adopt(&update, error);
    if (done) {
        writer->next = update.database;
    } else {
        log_debug("seed: %s: cannot use the index of %s: %s", update.tree->root, sibling->root,
                  error->message);
        database_close(update.database);
        if (generation)
            folder_remove(generation);
    }
    free(generation);
    return done;
}

bool seed_from_sibling(struct writer *writer, const struct update *update, int64_t analyzer,
                       struct error *error) {
    struct siblings siblings = siblings_find(update, analyzer);
    struct error failure = {0};
    for (size_t i = 0;
         i < MINIMUM(siblings.list.count, (size_t)MAX_ATTEMPTS) && failure.code != ERROR_CANCELLED; i++)
        if (try_sibling(writer, *update, analyzer, &siblings, &siblings.list.items[i], &failure))
            break;
    siblings_release(&siblings);
    return failure.code != ERROR_CANCELLED || error_set(error, ERROR_CANCELLED, "cancelled");
}
