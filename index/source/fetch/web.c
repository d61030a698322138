/* Fetches an archive over HTTP or HTTPS, with libcurl. */
#include "index/base/os/file.h"
#include "index/base/os/library.h"
#include "index/base/os/path.h"
#include "index/source/decode.h"
#include "index/source/fetch/certificates.h"
#include "index/source/fetch/fetchers.h"
#include "index/source/unpack/unpack.h"

#define CURL_DISABLE_TYPECHECK
#include <curl/curl.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(curl_easy_cleanup) X(curl_easy_getinfo) X(curl_easy_init) X(curl_easy_perform) X(curl_easy_setopt) \
    X(curl_easy_strerror) X(curl_global_init)
/* clang-format on */
static void start_libcurl(void);
LIBRARY(libcurl, SONAME_curl, FUNCTIONS, start_libcurl);

enum { TIMEOUT_SECONDS = 30, MAX_REDIRECTS = 10 };

/* The last name in a URL's path, for the caller to free. */
static char *file_name(const char *url) {
    char *path = memory_copy(url, strcspn(url, "?#")), *name = string_copy(path_name(path));
    free(path);
    return name;
}

static bool claims(const char *origin) {
    char *name = file_name(origin);
    const char *extension = path_extension(name);
    bool is_archive =
        string_among(".zip .jar .aar .whl .crate .tar .tgz .tbz2 .txz .gz .bz2 .xz .zst .lz4 .7z", extension,
                     strlen(extension));
    free(name);
    return is_archive && (string_starts_with(origin, "http://") || string_starts_with(origin, "https://"));
}

struct download {
    int descriptor;
    size_t size;
    struct buffer start;
    const atomic_bool *cancel;
    char *entity_tag, *modified, *date; /* the response's ETag, Last-Modified and Date, or NULL */
};

static size_t on_bytes(char *bytes, size_t one, size_t count, void *context) {
    struct download *download = context;
    buffer_append(&download->start, bytes, MINIMUM(one * count, DECODE_SNIFF_SIZE - download->start.length));
    download->size += one * count;
    return download->size <= UNPACK_MAX_BYTES && file_write_all(download->descriptor, bytes, one * count)
               ? count
               : 0;
}

static size_t on_header(char *line, size_t one, size_t count, void *context) {
    static const char *const names[] = {"ETag:", "Last-Modified:", "Date:"};
    struct download *download = context;
    char **values[] = {&download->entity_tag, &download->modified, &download->date};
    char *text = memory_copy(line, one * count);
    text[strcspn(text, "\r\n")] = '\0';
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t length = strlen(names[i]);
        /* Each response of a chain of redirects starts anew. */
        if (string_starts_with(text, "HTTP/"))
            string_replace(values[i], NULL);
        else if (strncasecmp(text, names[i], length) == 0)
            string_replace(values[i], text + length + strspn(text + length, " \t"));
    }
    free(text);
    return count;
}

static int on_progress(void *context, curl_off_t total, curl_off_t done, curl_off_t to_send,
                       curl_off_t sent) {
    (void)total, (void)done, (void)to_send, (void)sent;
    return cancel_requested(((struct download *)context)->cancel);
}

static void start_libcurl(void) {
    libcurl.curl_global_init(CURL_GLOBAL_DEFAULT);
}

static void configure(CURL *curl, const char *url, struct download *download) {
    libcurl.curl_easy_setopt(curl, CURLOPT_URL, url);
    libcurl.curl_easy_setopt(curl, CURLOPT_USERAGENT, "tagseek");
    libcurl.curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    libcurl.curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    libcurl.curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
    libcurl.curl_easy_setopt(curl, CURLOPT_MAXREDIRS, (long)MAX_REDIRECTS);
#if LIBCURL_VERSION_NUM >= 0x075500
    libcurl.curl_easy_setopt(curl, CURLOPT_REDIR_PROTOCOLS_STR, "http,https");
#else
    libcurl.curl_easy_setopt(curl, CURLOPT_REDIR_PROTOCOLS, (long)(CURLPROTO_HTTP | CURLPROTO_HTTPS));
#endif
    libcurl.curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)TIMEOUT_SECONDS);
    libcurl.curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)TIMEOUT_SECONDS);
    libcurl.curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 100L);
    libcurl.curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_bytes);
    libcurl.curl_easy_setopt(curl, CURLOPT_WRITEDATA, download);
    libcurl.curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress);
    libcurl.curl_easy_setopt(curl, CURLOPT_XFERINFODATA, download);
    libcurl.curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    libcurl.curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, on_header);
    libcurl.curl_easy_setopt(curl, CURLOPT_HEADERDATA, download);
    char *certificates = certificates_file();
    if (certificates)
        libcurl.curl_easy_setopt(curl, CURLOPT_CAINFO, certificates);
    free(certificates);
}

/* The request header that asks whether the response's archive has been replaced, or "". */
static char *make_condition(const struct download *download) {
    if (download->entity_tag)
        return string_format("If-None-Match: %s", download->entity_tag);
    /* The web's times are whole seconds, so an archive from the second of the response may change unseen. */
    return download->modified && !string_equal(download->modified, download->date)
               ? string_format("If-Modified-Since: %s", download->modified)
               : string_copy("");
}

static bool transfer(const char *url, struct download *download, const char *condition, bool *is_unchanged,
                     struct error *error) {
    enum { NOT_MODIFIED = 304 };
    char reason[CURL_ERROR_SIZE] = "";
    long status = 0;
    CURL *curl = libcurl.curl_easy_init();
    struct curl_slist header = {(char *)condition, NULL};
    configure(curl, url, download);
    libcurl.curl_easy_setopt(curl, CURLOPT_HTTPHEADER, *condition ? &header : NULL);
    libcurl.curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, reason);
    CURLcode code = libcurl.curl_easy_perform(curl);
    libcurl.curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    libcurl.curl_easy_cleanup(curl);
    *is_unchanged = *condition && status == NOT_MODIFIED;
    if (download->size > UNPACK_MAX_BYTES)
        return error_set(error, ERROR_FAILED, "it is larger than %d MiB", UNPACK_MAX_BYTES >> 20);
    if (code != CURLE_OK)
        return error_set(error, code == CURLE_ABORTED_BY_CALLBACK ? ERROR_CANCELLED : ERROR_FAILED, "%s",
                         *reason ? reason : libcurl.curl_easy_strerror(code));
    /* A response that is no archive, such as a hotel's login page, must not replace the copy. */
    return *is_unchanged || unpack_claims(buffer_text(&download->start), download->start.length) ||
           error_set(error, ERROR_FAILED, "what came is no archive");
}

/* Downloads to `partial`, and moves that to `path` if it is new. */
static bool refresh(const struct fetch_request *request, struct download *download, const char *partial,
                    const char *path, struct error *error) {
    char *kept = string_format("%s.condition", request->tree);
    struct buffer condition = {0};
    if (request->interval >= 0 && access(path, F_OK) == 0)
        file_read_small(kept, FILE_REFUSE_LINKS, &condition, &(struct error){0});
    bool is_unchanged;
    bool done = transfer(request->origin, download, buffer_text(&condition), &is_unchanged, error) &&
                (is_unchanged || rename(partial, path) == 0 || error_set_system(error, "replace", path));
    if (done && !is_unchanged) {
        char *next = make_condition(download);
        file_write(kept, next, strlen(next), &(struct error){0});
        free(next);
    }
    buffer_release(&condition);
    free(kept);
    return done;
}

static bool fetch(const struct fetch_request *request, const char *scratch, struct error *error) {
    if (!library_load(&libcurl_library, error))
        return false;
    char *name = file_name(request->origin), *path = path_join(request->tree, name),
         *partial = path_join(scratch, "partial");
    struct download download = {open(partial, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600),
                                .cancel = request->cancel};
    bool done = download.descriptor < 0 ? error_set_system(error, "create", partial)
                                        : refresh(request, &download, partial, path, error);
    if (download.descriptor >= 0)
        close(download.descriptor);
    unlink(partial);
    buffer_release(&download.start);
    free(download.entity_tag);
    free(download.modified);
    free(download.date);
    free(partial);
    free(path);
    free(name);
    return done;
}

const struct fetcher web_fetcher = {claims, false, fetch};
