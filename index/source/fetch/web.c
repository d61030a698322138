/* Fetches an archive over HTTP or HTTPS, with libcurl. */
#include "index/base/os/file.h"
#include "index/base/os/library.h"
#include "index/base/os/path.h"
#include "index/source/decode.h"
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
};

static size_t on_bytes(char *bytes, size_t one, size_t count, void *context) {
    struct download *download = context;
    buffer_append(&download->start, bytes, MINIMUM(one * count, DECODE_SNIFF_SIZE - download->start.length));
    download->size += one * count;
    return download->size <= UNPACK_MAX_BYTES && file_write_all(download->descriptor, bytes, one * count)
               ? count
               : 0;
}

static int on_progress(void *context, curl_off_t total, curl_off_t done, curl_off_t to_send,
                       curl_off_t sent) {
    (void)total, (void)done, (void)to_send, (void)sent;
    return cancel_requested(((struct download *)context)->cancel);
}

static void start_libcurl(void) {
    libcurl.curl_global_init(CURL_GLOBAL_DEFAULT);
}

static void configure(CURL *curl, const char *url, struct download *download, const struct stat *known) {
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
    /* The web's times are whole seconds, so the second in which the copy was made does not count. */
    if (known) {
        libcurl.curl_easy_setopt(curl, CURLOPT_TIMECONDITION, (long)CURL_TIMECOND_IFMODSINCE);
        libcurl.curl_easy_setopt(curl, CURLOPT_TIMEVALUE_LARGE, (curl_off_t)known->st_mtim.tv_sec - 2);
    }
}

static bool transfer(const char *url, struct download *download, const char *partial, const char *path,
                     struct error *error) {
    char reason[CURL_ERROR_SIZE] = "";
    struct stat known;
    long is_unchanged = 0;
    CURL *curl = libcurl.curl_easy_init();
    configure(curl, url, download, stat(path, &known) == 0 ? &known : NULL);
    libcurl.curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, reason);
    CURLcode code = libcurl.curl_easy_perform(curl);
    libcurl.curl_easy_getinfo(curl, CURLINFO_CONDITION_UNMET, &is_unchanged);
    libcurl.curl_easy_cleanup(curl);
    if (download->size > UNPACK_MAX_BYTES)
        return error_set(error, ERROR_FAILED, "it is larger than %d MiB", UNPACK_MAX_BYTES >> 20);
    if (code != CURLE_OK)
        return error_set(error, code == CURLE_ABORTED_BY_CALLBACK ? ERROR_CANCELLED : ERROR_FAILED, "%s",
                         *reason ? reason : libcurl.curl_easy_strerror(code));
    /* A response that is no archive, such as a hotel's login page, must not replace the copy. */
    if (!is_unchanged && !unpack_claims(buffer_text(&download->start), download->start.length))
        return error_set(error, ERROR_FAILED, "what came is no archive");
    return is_unchanged || rename(partial, path) == 0 || error_set_system(error, "replace", path);
}

static bool fetch(const struct fetch_request *request, const char *scratch, struct error *error) {
    if (!library_load(&libcurl_library, error))
        return false;
    char *name = file_name(request->origin), *path = path_join(request->tree, name),
         *partial = path_join(scratch, "partial");
    struct download download = {open(partial, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600),
                                .cancel = request->cancel};
    bool done = download.descriptor < 0 ? error_set_system(error, "create", partial)
                                        : transfer(request->origin, &download, partial, path, error);
    if (download.descriptor >= 0)
        close(download.descriptor);
    unlink(partial);
    buffer_release(&download.start);
    free(partial);
    free(path);
    free(name);
    return done;
}

const struct fetcher web_fetcher = {claims, false, fetch};
