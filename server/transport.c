#include "server/transport.h"

#include "index/base/os/file.h"

#include <fcntl.h>
#include <unistd.h>

enum {
    READ_SIZE = 64 * 1024,
    PIPE_SIZE = 1024 * 1024,
    CONGESTION_BYTES = 16 * 1024 * 1024,
    DRAIN_MILLISECONDS = 2000
};

struct transport {
    struct transport_observer observer;
    struct frame_reader reader;
    /* A file cannot be polled, and never keeps us waiting: it is read and written directly. */
    bool input_is_stream, output_is_stream;
    uv_pipe_t input, output;
    int output_descriptor;
    uv_idle_t turn; /* delivers one message a turn, so that a flood of them cannot shut out other work */
    uv_timer_t drain;
    size_t writes;
    bool held, exhausted, closing;
    char chunk[READ_SIZE];
};

struct writing {
    uv_write_t request;
    struct buffer header, body;
};

static void take_turn(uv_idle_t *turn);

static void resume(struct transport *transport) {
    if (!transport->closing)
        uv_idle_start(&transport->turn, take_turn);
}

static void lend_chunk(uv_handle_t *input, size_t suggested, uv_buf_t *chunk) {
    (void)suggested;
    struct transport *transport = input->data;
    *chunk = uv_buf_init(transport->chunk, sizeof transport->chunk);
}

static void absorb(struct transport *transport, ssize_t count) {
    if (count > 0)
        frame_reader_feed(&transport->reader, transport->chunk, (size_t)count);
    /* The last line need not have a line end. */
    if (count < 0 && transport->reader.framing == FRAMING_LINES)
        frame_reader_feed(&transport->reader, "\n", 1);
    transport->exhausted |= count < 0;
    resume(transport);
}

static void on_read(uv_stream_t *input, ssize_t count, const uv_buf_t *chunk) {
    (void)chunk;
    uv_read_stop(input);
    absorb(input->data, count);
}

static void read_more(struct transport *transport) {
    if (!transport->input_is_stream) {
        ssize_t count = read(STDIN_FILENO, transport->chunk, sizeof transport->chunk);
        absorb(transport, count ? count : -1);
    } else if (!uv_is_active((uv_handle_t *)&transport->input) &&
               uv_read_start((uv_stream_t *)&transport->input, lend_chunk, on_read) != 0) {
        absorb(transport, -1);
    }
}

static void take_turn(uv_idle_t *turn) {
    struct transport *transport = turn->data;
    const struct transport_observer *observer = &transport->observer;
    if (transport->held || transport_is_congested(transport)) {
        uv_idle_stop(turn);
        return;
    }
    const char *body;
    size_t length;
    struct error error;
    enum frame_outcome outcome = frame_reader_next(&transport->reader, &body, &length, &error);
    if (outcome == FRAME_READY) {
        observer->received(observer->context, body, length);
    } else if (outcome == FRAME_REFUSED) {
        observer->refused(observer->context, error.message);
    } else {
        uv_idle_stop(turn);
        if (transport->exhausted)
            observer->ended(observer->context);
        else
            read_more(transport);
    }
}

static bool open_stream(uv_loop_t *loop, uv_pipe_t *stream, int descriptor, struct transport *transport) {
    uv_pipe_init(loop, stream, 0);
    stream->data = transport;
    uv_handle_type type = uv_guess_handle(descriptor);
    /* A terminal is shared with the shell, which would be left with it non-blocking. */
    if (type == UV_TTY)
        descriptor = open(ttyname(descriptor), O_RDWR | O_CLOEXEC | O_NOCTTY);
    return type != UV_FILE && descriptor >= 0 && uv_pipe_open(stream, descriptor) == 0;
}

struct transport *transport_open(uv_loop_t *loop, enum framing framing,
                                 const struct transport_observer *observer, struct error *error) {
    int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (output < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) {
        error_format_system(error, "use", "standard output");
        return NULL;
    }
    struct transport *transport = memory_allocate(1, sizeof *transport);
    transport->observer = *observer;
    transport->reader.framing = framing;
    transport->output_descriptor = output;
    /* A large answer then takes far fewer turns. It fails harmlessly on anything but a pipe. */
    fcntl(output, F_SETPIPE_SZ, PIPE_SIZE);
    transport->input_is_stream = open_stream(loop, &transport->input, STDIN_FILENO, transport);
    transport->output_is_stream = open_stream(loop, &transport->output, output, transport);
    uv_idle_init(loop, &transport->turn);
    uv_timer_init(loop, &transport->drain);
    transport->turn.data = transport->drain.data = transport;
    resume(transport);
    return transport;
}

bool transport_is_script(const struct transport *transport) {
    return !transport->input_is_stream;
}

void transport_hold(struct transport *transport, bool held) {
    transport->held = held;
    resume(transport);
}

bool transport_is_congested(const struct transport *transport) {
    return uv_stream_get_write_queue_size((const uv_stream_t *)&transport->output) > CONGESTION_BYTES;
}

static void close_output(uv_timer_t *drain) {
    struct transport *transport = drain->data;
    if (!uv_is_closing((uv_handle_t *)drain)) {
        uv_close((uv_handle_t *)drain, NULL);
        uv_close((uv_handle_t *)&transport->output, NULL);
    }
}

/* Once nobody reads the output, the rest of the input is dropped too. */
static void lose_output(struct transport *transport) {
    frame_reader_release(&transport->reader);
    transport->reader = (struct frame_reader){.framing = transport->reader.framing};
    transport->exhausted = true;
    transport->held = false;
    resume(transport);
}

static void writing_destroy(struct writing *writing) {
    buffer_release(&writing->header);
    buffer_release(&writing->body);
    free(writing);
}

static void on_written(uv_write_t *request, int status) {
    struct transport *transport = request->handle->data;
    writing_destroy((struct writing *)request);
    if (--transport->writes == 0 && transport->closing)
        close_output(&transport->drain);
    if (status < 0)
        lose_output(transport);
    if (!transport->closing && transport->observer.written)
        transport->observer.written(transport->observer.context);
    resume(transport);
}

void transport_send(struct transport *transport, struct buffer body) {
    struct writing *writing = memory_allocate(1, sizeof *writing);
    if (transport->reader.framing == FRAMING_LINES)
        buffer_append_byte(&body, '\n');
    else
        writing->header = frame_header(body.length);
    writing->body = body;
    uv_buf_t parts[] = {{writing->header.data, writing->header.length}, {body.data, body.length}};
    if (transport->output_is_stream && !transport->closing) {
        if (uv_write(&writing->request, (uv_stream_t *)&transport->output, parts, COUNT_OF(parts),
                     on_written) == 0) {
            transport->writes++;
            return;
        }
        lose_output(transport);
    } else if (!transport->closing &&
               !(file_write_all(transport->output_descriptor, parts[0].base, parts[0].len) &&
                 file_write_all(transport->output_descriptor, body.data, body.length))) {
        lose_output(transport);
    }
    writing_destroy(writing);
}

void transport_close(struct transport *transport) {
    transport->closing = true;
    uv_close((uv_handle_t *)&transport->turn, NULL);
    uv_close((uv_handle_t *)&transport->input, NULL);
    uv_timer_start(&transport->drain, close_output, transport->writes ? DRAIN_MILLISECONDS : 0, 0);
}

void transport_destroy(struct transport *transport) {
    if (transport)
        frame_reader_release(&transport->reader);
    free(transport);
}
