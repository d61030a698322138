#include "server/watch/vouch_client.h"

#include "index/base/os/file.h"
#include "index/base/os/log.h"
#include "index/base/os/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    /* A suspended voucher is noticed sooner, so these are for one that hangs or is starved. On a machine that
     * is so busy, a walk is slow too; a scan by `tagseek rg` may not be. */
    ACKNOWLEDGE_MILLISECONDS = 500,
    PREFILTER_ACKNOWLEDGE_MILLISECONDS = 100,
    /* Only a voucher that hangs takes this long: a busy one says so sooner. */
    OUTCOME_MILLISECONDS = VOUCH_SYNC_MILLISECONDS + 1000,
    /* How often a silent voucher is checked for having been suspended. */
    CHECK_MILLISECONDS = 2,
};

struct connection {
    int socket;
    pid_t process;
    int64_t deadline; /* a clock_now() value */
};

static bool connect_to(struct connection *connection, const struct socket_folder *folder, const char *name) {
    struct sockaddr_un address = socket_folder_address(folder, name);
    connection->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (connection->socket < 0)
        return false;
    if (connect(connection->socket, (struct sockaddr *)&address, sizeof address) != 0) {
        if (errno == ECONNREFUSED)
            unlinkat(folder->descriptor, name, 0);
    } else if (socket_peer_is_own(connection->socket, &connection->process)) {
        return true;
    }
    close(connection->socket);
    connection->socket = -1;
    return false;
}

/* Call after a failed send() or recv(). Returns whether to try again. */
static bool await_ready(const struct connection *connection, short events) {
    if (errno != EAGAIN && errno != EINTR)
        return false;
    while (poll(&(struct pollfd){connection->socket, events, 0}, 1, CHECK_MILLISECONDS) <= 0)
        if (clock_now() >= connection->deadline || process_is_stopped(connection->process))
            return false;
    return true;
}

static bool send_all(const struct connection *connection, const struct buffer *bytes) {
    for (size_t sent = 0; sent < bytes->length;) {
        ssize_t count = send(connection->socket, bytes->data + sent, bytes->length - sent, MSG_NOSIGNAL);
        if (count >= 0)
            sent += (size_t)count;
        else if (!await_ready(connection, POLLOUT))
            return false;
    }
    return true;
}

static bool receive_all(const struct connection *connection, void *bytes, size_t length) {
    for (size_t received = 0; received < length;) {
        ssize_t count = recv(connection->socket, (char *)bytes + received, length - received, 0);
        if (count > 0)
            received += (size_t)count;
        else if (count == 0 || !await_ready(connection, POLLIN))
            return false;
    }
    return true;
}

static enum vouch_outcome exchange(struct connection *connection, const struct buffer *request,
                                   struct buffer *answer) {
    struct vouch_reply reply;
    connection->deadline =
        clock_now() + (answer ? PREFILTER_ACKNOWLEDGE_MILLISECONDS : ACKNOWLEDGE_MILLISECONDS);
    if (!send_all(connection, request) || !receive_all(connection, &reply, sizeof reply))
        return VOUCH_NO_ANSWER;
    connection->deadline = clock_now() + OUTCOME_MILLISECONDS;
    if (reply.outcome == VOUCH_PENDING && !receive_all(connection, &reply, sizeof reply))
        return VOUCH_NO_ANSWER;
    if (reply.outcome >= VOUCH_OUTCOME_COUNT || reply.outcome == VOUCH_PENDING)
        return VOUCH_OTHER_BUILD;
    if (reply.outcome == VOUCHED && answer) {
        if (!receive_all(connection, buffer_reserve(answer, reply.answer_length), reply.answer_length)) {
            buffer_resize(answer, answer->length);
            return VOUCH_NO_ANSWER;
        }
        buffer_resize(answer, answer->length + reply.answer_length);
    }
    return reply.outcome;
}

/* The names of the root's sockets. Close the folder afterwards. */
static string_list list_sockets(struct socket_folder *folder, const char *index_folder, const char *root) {
    if (!socket_folder_open(folder, index_folder, root, false, &(struct error){0}))
        return (string_list){0};
    string_list names = folder_list(folder->path), sockets = {0};
    for (size_t i = 0; i < names.count; i++)
        if (string_starts_with(names.items[i], folder->prefix) &&
            strchr(names.items[i] + strlen(folder->prefix), '.'))
            string_list_add(&sockets, names.items[i]);
    string_list_release(&names);
    return sockets;
}

static struct voucher ask_all(const char *index_folder, const char *root, struct vouch_request header,
                              const struct buffer *question, struct buffer *answer) {
    struct socket_folder folder;
    string_list names = list_sockets(&folder, index_folder, root);
    struct buffer request = {0};
    header.build = vouch_build();
    header.root_length = (uint32_t)strlen(root);
    header.question_length = (uint32_t)question->length;
    buffer_append(&request, &header, sizeof header);
    buffer_append_text(&request, root);
    buffer_append(&request, question->data, question->length);

    struct voucher voucher = {.outcome = VOUCH_NOBODY};
    /* Vouchers share the write lock, so while one is busy the others would only wait for it. */
    for (size_t i = 0; i < names.count && voucher.outcome != VOUCHED && voucher.outcome != VOUCH_BUSY; i++) {
        struct connection connection;
        if (!connect_to(&connection, &folder, names.items[i]))
            continue;
        const char *command = names.items[i] + strlen(folder.prefix);
        voucher = (struct voucher){exchange(&connection, &request, answer), "", connection.process};
        snprintf(voucher.command, sizeof voucher.command, "%.*s", (int)strcspn(command, "."), command);
        close(connection.socket);
        log_debug("vouch: %s: tagseek %s (process %d) %s", root, voucher.command, (int)voucher.process,
                  vouch_outcome_text(voucher.outcome));
    }
    buffer_release(&request);
    string_list_release(&names);
    socket_folder_close(&folder);
    return voucher;
}

struct voucher vouch_sync(const char *index_folder, const char *root, const struct index_settings *settings) {
    struct vouch_request header = {.type = VOUCH_SYNC, .settings = vouch_settings_digest(settings)};
    return ask_all(index_folder, root, header, &(struct buffer){0}, NULL);
}

struct voucher vouch_probe(const char *index_folder, const char *root,
                           const struct index_settings *settings) {
    struct vouch_request header = {.type = VOUCH_PROBE, .settings = vouch_settings_digest(settings)};
    return ask_all(index_folder, root, header, &(struct buffer){0}, NULL);
}

enum vouch_outcome vouch_prefilter(const char *index_folder, const char *root, const struct buffer *question,
                                   struct buffer *answer) {
    if (question->length > VOUCH_MAX_REQUEST_SIZE)
        return VOUCH_FAILED;
    return ask_all(index_folder, root, (struct vouch_request){.type = VOUCH_PREFILTER}, question, answer)
        .outcome;
}

void vouch_sweep(const char *index_folder, const char *root) {
    struct socket_folder folder;
    string_list names = list_sockets(&folder, index_folder, root);
    for (size_t i = 0; i < names.count; i++) {
        struct connection connection;
        if (connect_to(&connection, &folder, names.items[i]))
            close(connection.socket);
    }
    string_list_release(&names);
    socket_folder_close(&folder);
}

int vouch_find_watch(const char *index_folder, const char *root, pid_t *process) {
    struct socket_folder folder;
    string_list names = list_sockets(&folder, index_folder, root);
    struct connection connection = {.socket = -1};
    for (size_t i = 0; i < names.count && connection.socket < 0; i++)
        if (string_starts_with(names.items[i] + strlen(folder.prefix), "watch."))
            connect_to(&connection, &folder, names.items[i]);
    string_list_release(&names);
    socket_folder_close(&folder);
    *process = connection.process;
    return connection.socket;
}
