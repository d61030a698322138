#include "server/lsp/reporter.h"

#include "server/lsp/messages.h"
#include "server/present/stages.h"

enum { NOTEWORTHY_FILES = 200 };

static json_t *token_of(json_int_t number) {
    return json_sprintf("tagseek/%" JSON_INTEGER_FORMAT, number);
}

static void send_progress(const struct reporter *reporter, struct server *server, json_t *value) {
    server_notify(server, "$/progress",
                  json_pack("{so so}", "token", token_of(reporter->token), "value", value));
}

void reporter_update(struct reporter *reporter, struct server *server, const struct progress *progress) {
    bool noteworthy = !reporter->has_shown || progress->rebuilding || progress->total >= NOTEWORTHY_FILES;
    if (reporter->state == REPORTER_QUIET && noteworthy && server->client.shows_progress &&
        server->initialized) {
        reporter->state = REPORTER_ASKING;
        reporter->has_shown = true;
        reporter->token = server_request(server, "window/workDoneProgress/create",
                                         json_pack("{so}", "token", token_of(server->last_request + 1)));
    } else if (reporter->state == REPORTER_SHOWING && progress->stage == STAGE_IDLE) {
        reporter_stop(reporter, server);
    } else if (reporter->state == REPORTER_SHOWING && !transport_is_congested(server->transport)) {
        /* The specification wants a percentage that never falls. */
        reporter->percentage = MAXIMUM(reporter->percentage, stage_percentage(progress));
        char *message = stage_describe(progress);
        send_progress(reporter, server,
                      json_pack("{ss ss si}", "kind", "report", "message", message, "percentage",
                                reporter->percentage));
        free(message);
    }
}

void reporter_on_response(struct reporter *reporter, struct server *server, const char *name, json_int_t id,
                          bool granted) {
    if (reporter->state != REPORTER_ASKING || reporter->token != id)
        return;
    reporter->state = granted ? REPORTER_SHOWING : REPORTER_REFUSED;
    reporter->percentage = 0;
    char *title = string_format("Indexing %s", name);
    if (granted)
        send_progress(reporter, server,
                      json_pack("{ss so si}", "kind", "begin", "title", json_text(title), "percentage", 0));
    free(title);
}

void reporter_stop(struct reporter *reporter, struct server *server) {
    if (reporter->state == REPORTER_SHOWING)
        send_progress(reporter, server, json_pack("{ss}", "kind", "end"));
    reporter->state = REPORTER_QUIET;
}
