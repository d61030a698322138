#include "server/watch/vouch_server.h"

#include "index/base/os/log.h"

#include <inttypes.h>
#include <limits.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    READ_SIZE = 16 * 1024,
    /* A client that neither sends its request nor takes its answer is dropped after this long. */
    CLIENT_MILLISECONDS = 10000,
    MAX_CLIENTS = 256,
};

enum client_state { CLIENT_SENDING, CLIENT_WAITING, CLIENT_SERVED, CLIENT_DROPPED };

struct client {
    struct vouch_server *server;
    enum client_state state;
    uv_pipe_t pipe;
    uv_timer_t timer;
    unsigned references; /* from its handles, and from its work on the pool */
    struct buffer received;
    struct vouch_request request;
    uint64_t ticket;
    uv_write_t writing;
    struct vouch_reply reply;
    /* While the prefilter runs, these and `received` belong to the pool. */
    uv_work_t work;
    struct buffer answer;
    bool is_answered;
    atomic_bool cancel;
};

struct vouch_server {
    uv_loop_t *loop;
    struct vouch_subject subject;
    uv_pipe_t *listener;
    char *socket_path; /* NULL without a listener */
    VECTOR(struct client *) clients;
    unsigned references; /* from the owner, each listener and each client */
    uv_timer_t closing;
    bool has_logged_failure; /* only once: a line of the log can wake the loop, which would try again */
    uint64_t slow_ticket;    /* until this is reached, indexing is known to take too long for a prefilter */
};

static void release_server(struct vouch_server *server) {
    if (--server->references)
        return;
    struct vouch_subject subject = server->subject;
    vector_release(&server->clients);
    free(server);
    subject.closed(subject.context);
}

static void release_client(struct client *client) {
    if (--client->references)
        return;
    release_server(client->server);
    buffer_release(&client->received);
    buffer_release(&client->answer);
    free(client);
}

static void on_client_closed(uv_handle_t *handle) {
    release_client(handle->data);
}

/* Hangs up. The last of the server's clients takes this one's place in the list. */
static void drop(struct client *client) {
    struct vouch_server *server = client->server;
    if (client->state == CLIENT_DROPPED)
        return;
    client->state = CLIENT_DROPPED;
    client->cancel = true;
    for (size_t i = 0; i < server->clients.count; i++)
        if (server->clients.items[i] == client)
            server->clients.items[i] = server->clients.items[--server->clients.count];
    uv_close((uv_handle_t *)&client->pipe, on_client_closed);
    uv_close((uv_handle_t *)&client->timer, on_client_closed);
}

static void on_written(uv_write_t *writing, int status) {
    (void)status;
    drop(writing->handle->data);
}

static void on_client_late(uv_timer_t *timer) {
    drop(timer->data);
}

static void mark_served(struct client *client) {
    client->state = CLIENT_SERVED;
    uv_timer_start(&client->timer, on_client_late, CLIENT_MILLISECONDS, 0);
}

static void reply(struct client *client, enum vouch_outcome outcome) {
    const struct vouch_subject *subject = &client->server->subject;
    mark_served(client);
    client->reply = (struct vouch_reply){outcome, outcome == VOUCHED ? (uint32_t)client->answer.length : 0};
    uv_buf_t parts[] = {{(char *)&client->reply, sizeof client->reply},
                        {client->answer.data, client->reply.answer_length}};
    if (uv_write(&client->writing, (uv_stream_t *)&client->pipe, parts, parts[1].len ? 2 : 1, on_written) !=
        0)
        drop(client);
    if (outcome == VOUCHED && client->request.type != VOUCH_PROBE)
        subject->vouched(subject->context);
}

static void run_prefilter(uv_work_t *work) {
    struct client *client = work->data;
    struct error error;
    client->is_answered = workspace_prefilter(client->server->subject.workspace, &client->received,
                                              &client->answer, &client->cancel, &error);
    if (!client->is_answered)
        log_debug("vouch: %s: no prefilter: %s", client->server->subject.root, error.message);
}

static void on_prefiltered(uv_work_t *work, int status) {
    (void)status;
    struct client *client = work->data;
    if (client->state != CLIENT_DROPPED)
        reply(client, client->is_answered && client->answer.length <= UINT32_MAX ? VOUCHED : VOUCH_FAILED);
    release_client(client);
}

/* Checked both before and after indexing, during which watches can run out and settings can change. */
static enum vouch_outcome check_request(const struct client *client) {
    const struct vouch_subject *subject = &client->server->subject;
    if (client->request.type != VOUCH_PREFILTER &&
        client->request.settings != vouch_settings_digest(subject->settings))
        return VOUCH_OTHER_SETTINGS;
    return subject->check(subject->context);
}

static void conclude(struct client *client, const struct progress *progress) {
    enum vouch_outcome outcome =
        progress->failure.code || progress->ctags_missing ? VOUCH_FAILED : check_request(client);
    if (outcome == VOUCHED && client->request.type == VOUCH_SYNC && progress->has_other_analysis)
        outcome = VOUCH_OTHER_SETTINGS;
    if (outcome != VOUCHED || client->request.type == VOUCH_SYNC) {
        reply(client, outcome);
        return;
    }
    mark_served(client);
    client->references++;
    uv_queue_work(client->server->loop, &client->work, run_prefilter, on_prefiltered);
}

static void on_indexing_late(uv_timer_t *timer) {
    struct client *client = timer->data;
    client->server->slow_ticket = MAXIMUM(client->server->slow_ticket, client->ticket);
    reply(client, VOUCH_BUSY);
}

/* `received` holds the root and the question. */
static void begin(struct client *client) {
    struct vouch_server *server = client->server;
    const struct vouch_subject *subject = &server->subject;
    bool is_prefilter = client->request.type == VOUCH_PREFILTER;
    if (client->request.root_length != strlen(subject->root) ||
        !string_starts_with(buffer_text(&client->received), subject->root)) {
        reply(client, VOUCH_NOBODY);
        return;
    }
    buffer_splice(&client->received, 0, client->request.root_length, NULL, 0);
    /* A new connection has room for this. */
    uv_try_write((uv_stream_t *)&client->pipe,
                 &(uv_buf_t){(char *)&(struct vouch_reply){VOUCH_PENDING, 0}, sizeof(struct vouch_reply)}, 1);
    subject->drain(subject->context);
    struct progress progress = workspace_progress(subject->workspace);
    enum vouch_outcome outcome = check_request(client);
    if (outcome == VOUCHED && is_prefilter &&
        (progress.finished < server->slow_ticket || progress.rebuilding))
        outcome = VOUCH_BUSY;
    if (outcome == VOUCHED && client->request.type == VOUCH_PROBE)
        outcome = progress.finished < server->slow_ticket           ? VOUCH_BUSY
                  : progress.failure.code || progress.ctags_missing ? VOUCH_FAILED
                                                                    : VOUCHED;
    if (outcome != VOUCHED || client->request.type == VOUCH_PROBE) {
        reply(client, outcome);
        return;
    }
    client->state = CLIENT_WAITING;
    client->ticket = workspace_ticket(subject->workspace);
    uv_timer_start(&client->timer, on_indexing_late,
                   is_prefilter ? VOUCH_PREFILTER_MILLISECONDS : VOUCH_SYNC_MILLISECONDS, 0);
}

static void take_request(struct client *client) {
    struct vouch_request *request = &client->request;
    if (client->received.length < sizeof *request)
        return;
    memcpy(request, client->received.data, sizeof *request);
    size_t size = sizeof *request + request->root_length + request->question_length;
    if (request->build != vouch_build()) {
        reply(client, VOUCH_OTHER_BUILD);
    } else if (request->type > VOUCH_PROBE || request->root_length > PATH_MAX ||
               request->question_length > VOUCH_MAX_REQUEST_SIZE || client->received.length > size) {
        drop(client);
    } else if (client->received.length == size) {
        buffer_splice(&client->received, 0, sizeof *request, NULL, 0);
        begin(client);
    }
}

static void lend_chunk(uv_handle_t *pipe, size_t suggested, uv_buf_t *chunk) {
    (void)pipe, (void)suggested;
    *chunk = uv_buf_init(memory_resize(NULL, READ_SIZE, 1), READ_SIZE);
}

/* Reading goes on after the request, to notice a client that hangs up. */
static void on_read(uv_stream_t *pipe, ssize_t count, const uv_buf_t *chunk) {
    struct client *client = pipe->data;
    if (count < 0) {
        drop(client);
    } else if (client->state == CLIENT_SENDING) {
        buffer_append(&client->received, chunk->base, (size_t)count);
        take_request(client);
    }
    free(chunk->base);
}

static void on_connection(uv_stream_t *listener, int status) {
    struct vouch_server *server = listener->data;
    if (status < 0)
        return;
    struct client *client = memory_allocate(1, sizeof *client);
    client->server = server;
    client->references = 2;
    server->references++;
    vector_push(&server->clients, client);
    uv_pipe_init(server->loop, &client->pipe, 0);
    uv_timer_init(server->loop, &client->timer);
    client->pipe.data = client->timer.data = client->work.data = client;
    uv_timer_start(&client->timer, on_client_late, CLIENT_MILLISECONDS, 0);
    int connection;
    if (uv_accept(listener, (uv_stream_t *)&client->pipe) != 0 ||
        uv_fileno((uv_handle_t *)&client->pipe, &connection) != 0 ||
        !socket_peer_is_own(connection, &(pid_t){0}) || server->clients.count > MAX_CLIENTS ||
        uv_read_start((uv_stream_t *)&client->pipe, lend_chunk, on_read) != 0)
        drop(client);
}

static void on_listener_closed(uv_handle_t *listener) {
    release_server(listener->data);
    free(listener);
}

static void stop_listening(struct vouch_server *server) {
    if (server->socket_path)
        unlink(server->socket_path);
    string_replace(&server->socket_path, NULL);
    if (server->listener)
        uv_close((uv_handle_t *)server->listener, on_listener_closed);
    server->listener = NULL;
}

/* Returns a listening socket, or -1. It gets its name only once it listens, since a client deletes a socket
 * that refuses it. */
static int make_socket(const struct socket_folder *folder, const char *name, struct error *error) {
    char *hidden = string_format(".%s", name);
    struct sockaddr_un address = socket_folder_address(folder, hidden);
    int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0 || bind(descriptor, (struct sockaddr *)&address, sizeof address) != 0 ||
        fchmodat(folder->descriptor, hidden, S_IRUSR | S_IWUSR, 0) != 0 ||
        listen(descriptor, SOMAXCONN) != 0 ||
        renameat(folder->descriptor, hidden, folder->descriptor, name) != 0) {
        error_format_system(error, "make a socket in", folder->path);
        unlinkat(folder->descriptor, hidden, 0);
        if (descriptor >= 0)
            close(descriptor);
        descriptor = -1;
    }
    free(hidden);
    return descriptor;
}

static bool listen_in(struct vouch_server *server, const struct socket_folder *folder, struct error *error) {
    char name[64];
    snprintf(name, sizeof name, "%s%s.%" PRIx64 "-%x", folder->prefix, server->subject.command,
             (uint64_t)clock_wall(), (unsigned)getpid());
    int descriptor = make_socket(folder, name, error);
    if (descriptor < 0)
        return false;
    server->socket_path = string_format("%s/%s", folder->path, name);
    server->listener = memory_allocate(1, sizeof *server->listener);
    server->references++;
    uv_pipe_init(server->loop, server->listener, 0);
    server->listener->data = server;
    int failure = uv_pipe_open(server->listener, descriptor);
    if (failure)
        close(descriptor);
    else
        failure = uv_listen((uv_stream_t *)server->listener, SOMAXCONN, on_connection);
    if (failure)
        stop_listening(server);
    return !failure ||
           error_set(error, ERROR_FAILED, "cannot listen in %s: %s", folder->path, uv_strerror(failure));
}

bool vouch_server_listen(struct vouch_server *server, struct error *error) {
    if (server->socket_path && access(server->socket_path, F_OK) == 0)
        return true;
    stop_listening(server);
    struct socket_folder folder;
    bool done =
        socket_folder_open(&folder, server->subject.index_folder, server->subject.root, true, error) &&
        listen_in(server, &folder, error);
    socket_folder_close(&folder);
    return done;
}

struct vouch_server *vouch_server_create(uv_loop_t *loop, const struct vouch_subject *subject) {
    struct vouch_server *server = memory_allocate(1, sizeof *server);
    *server = (struct vouch_server){.loop = loop,
                                    .subject = *subject,
                                    .references = 1,
                                    .slow_ticket = workspace_ticket(subject->workspace)};
    return server;
}

void vouch_server_follow_progress(struct vouch_server *server) {
    struct progress progress = workspace_progress(server->subject.workspace);
    for (size_t i = server->clients.count; i-- > 0;)
        if (server->clients.items[i]->state == CLIENT_WAITING &&
            progress.finished >= server->clients.items[i]->ticket)
            conclude(server->clients.items[i], &progress);
    struct error error;
    if (progress.stage != STAGE_IDLE || progress.failure.code || vouch_server_listen(server, &error) ||
        server->has_logged_failure)
        return;
    server->has_logged_failure = true;
    log_debug("vouch: %s: %s", server->subject.root, error.message);
}

static void on_closed(uv_handle_t *closing) {
    release_server(closing->data);
}

void vouch_server_close(struct vouch_server *server) {
    stop_listening(server);
    while (server->clients.count)
        drop(server->clients.items[0]);
    /* Closing a handle defers the owner's release to a later turn of the loop. */
    uv_timer_init(server->loop, &server->closing);
    server->closing.data = server;
    uv_close((uv_handle_t *)&server->closing, on_closed);
}
