#include "index/base/utf8.h"
#include "index/source/history/systems.h"

#include <expat.h>

struct reader {
    const struct checkout *checkout;
    const char *prefix;
    XML_Parser parser;
    struct error *error;
    char *key, *author, *address, *message;
    int64_t time;
    struct buffer text, paths;
};

static void on_start(void *context, const char *name, const char **attributes) {
    struct reader *reader = context;
    buffer_resize(&reader->text, 0);
    for (; *attributes; attributes += 2) {
        /* Mercurial gives a revision number and a node hash. The hash wins, since the numbers differ between
         * clones. */
        if (string_equal(name, "logentry") && (string_equal(*attributes, "node") || !reader->key)) {
            free(reader->key);
            reader->key = string_format("%s%s", string_equal(*attributes, "node") ? "" : "r", attributes[1]);
        } else if (string_equal(*attributes, "email")) {
            string_replace(&reader->address, attributes[1]);
        }
    }
}

static void on_text(void *context, const char *text, int length) {
    buffer_append(&((struct reader *)context)->text, text, (size_t)length);
}

static void forget_entry(struct reader *reader) {
    char **texts[] = {&reader->key, &reader->author, &reader->address, &reader->message};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        string_replace(texts[i], NULL);
    buffer_release(&reader->paths);
}

static void end_entry(struct reader *reader) {
    const struct history_request *request = reader->checkout->request;
    const char *name = reader->author ? reader->author : "";
    char *author = reader->address && strchr(reader->address, '@')
                       ? string_format("%s <%s>", name, reader->address)
                       : string_copy(name);
    if (reader->key && request->accepts(request->context, reader->key) &&
        !checkout_emit_commit(
            reader->checkout,
            (struct commit){reader->key, author, reader->message ? reader->message : "", reader->time},
            &reader->paths, reader->error))
        XML_StopParser(reader->parser, XML_FALSE);
    free(author);
    forget_entry(reader);
}

static void on_end(void *context, const char *name) {
    struct reader *reader = context;
    const char *text = buffer_text(&reader->text);
    if (string_equal(name, "author") || string_equal(name, "msg"))
        string_replace(*name == 'a' ? &reader->author : &reader->message, text);
    else if (string_equal(name, "date"))
        reader->time = log_time(text);
    else if (string_equal(name, "path"))
        paths_add_below(&reader->paths, reader->prefix, text + (*text == '/'));
    else if (string_equal(name, "logentry"))
        end_entry(reader);
}

bool xml_log_read(const struct checkout *checkout, const struct buffer *log, const char *prefix,
                  struct error *error) {
    struct reader reader = {checkout, prefix, XML_ParserCreate("UTF-8"), error, .time = 0};
    struct buffer repaired = {0};
    utf8_append_repaired(&repaired, buffer_text(log), log->length);
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    bool done = !repaired.length ||
                XML_Parse(reader.parser, repaired.data, (int)repaired.length, XML_TRUE) == XML_STATUS_OK;
    if (!done && XML_GetErrorCode(reader.parser) != XML_ERROR_ABORTED)
        error_format(error, ERROR_FAILED, "its log is malformed: %s",
                     XML_ErrorString(XML_GetErrorCode(reader.parser)));
    XML_ParserFree(reader.parser);
    forget_entry(&reader);
    buffer_release(&reader.text);
    buffer_release(&repaired);
    return done;
}
