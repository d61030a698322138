/* The layouts are those of "The WAL File Format" and "WAL-Index File Format" in SQLite's manual:
 *
 *   log    a header of 32 bytes, then frames
 *   frame  a header of 24 bytes, which starts with the page's number, then the page
 *
 * Both headers end with a checksum. A frame's checksum continues the one before it, over the first 8 bytes of
 * its header and its page. A transaction that writes a page twice overwrites the frame, and puts the
 * checksums right only when it commits. So each connection also keeps a hash of every page that it wrote. */
#include "index/store/db/log_frames.h"

#include "index/base/table.h"
#include "index/base/vector.h"
#include "index/store/db/checksums.h"

#include <arpa/inet.h>
#include <pthread.h>

enum {
    LOG_HEADER_SIZE = 32,
    FRAME_HEADER_SIZE = 24,
    FRAME_SIZE = FRAME_HEADER_SIZE + CHECKED_PAGE_SIZE,
    /* The size of the WAL-index's first region, and the places of two of its 32-bit words. */
    REGION_SIZE = 32768,
    FRAME_COUNT_WORD = 4,
    CHECKPOINTED_COUNT_WORD = 24,
};

struct frame_header {
    uint32_t page_number, database_size, salts[2], checksum[2]; /* big-endian */
};

typedef VECTOR(uint64_t) hash_list;

static sqlite3_io_methods plain_methods, checked_methods;
static int state_offset;

/* The hash of the page that this connection last wrote to each frame; 0 for none. */
static hash_list *written_hashes(sqlite3_file *log) {
    return (hash_list *)(void *)((char *)log + state_offset);
}

static size_t frame_at(sqlite3_int64 offset) {
    return (size_t)((offset - LOG_HEADER_SIZE) / FRAME_SIZE);
}

static bool is_page(int length, sqlite3_int64 offset) {
    return length == CHECKED_PAGE_SIZE && (offset - LOG_HEADER_SIZE) % FRAME_SIZE == FRAME_HEADER_SIZE;
}

static uint64_t written_hash(sqlite3_file *log, sqlite3_int64 offset) {
    const hash_list *hashes = written_hashes(log);
    return frame_at(offset) < hashes->count ? hashes->items[frame_at(offset)] : 0;
}

static void continue_checksum(uint32_t checksum[2], const void *bytes, size_t length) {
    uint32_t first = checksum[0], second = checksum[1], words[2];
    for (size_t i = 0; i < length; i += sizeof words) {
        memcpy(words, (const char *)bytes + i, sizeof words);
        first += words[0] + second;
        second += words[1] + first;
    }
    checksum[0] = first;
    checksum[1] = second;
}

/* Checks a page that was read from `offset`. */
static int check_page(sqlite3_file *log, const void *page, sqlite3_int64 offset) {
    if (written_hash(log, offset) && written_hash(log, offset) == hash_bytes(page, CHECKED_PAGE_SIZE))
        return SQLITE_OK;
    struct frame_header header;
    uint32_t checksum[2];
    sqlite3_int64 previous_end = frame_at(offset) ? offset - FRAME_SIZE : LOG_HEADER_SIZE;
    int status = plain_methods.xRead(log, &header, sizeof header, offset - FRAME_HEADER_SIZE);
    if (status == SQLITE_OK)
        status = plain_methods.xRead(log, checksum, sizeof checksum, previous_end - (int)sizeof checksum);
    if (status != SQLITE_OK)
        return status;
    checksum[0] = ntohl(checksum[0]);
    checksum[1] = ntohl(checksum[1]);
    continue_checksum(checksum, &header, offsetof(struct frame_header, salts));
    continue_checksum(checksum, page, CHECKED_PAGE_SIZE);
    /* A hole in the file has a right checksum, but no page number. */
    bool is_intact = header.page_number && checksum[0] == ntohl(header.checksum[0]) &&
                     checksum[1] == ntohl(header.checksum[1]);
    return is_intact ? SQLITE_OK : SQLITE_IOERR_DATA;
}

static int read_checked(sqlite3_file *log, void *bytes, int length, sqlite3_int64 offset) {
    int status = plain_methods.xRead(log, bytes, length, offset);
    if (status == SQLITE_OK && is_page(length, offset))
        status = check_page(log, bytes, offset);
    /* A commit reads its own frames whole to renew their checksums, which must not cover up damage. */
    else if (status == SQLITE_OK && length == FRAME_SIZE && written_hash(log, offset))
        status = check_page(log, (char *)bytes + FRAME_HEADER_SIZE, offset + FRAME_HEADER_SIZE);
    return status == SQLITE_IOERR_SHORT_READ ? SQLITE_IOERR_DATA : status;
}

static int write_noted(sqlite3_file *log, const void *bytes, int length, sqlite3_int64 offset) {
    hash_list *hashes = written_hashes(log);
    if (!offset)
        vector_release(hashes);
    if (is_page(length, offset)) {
        while (hashes->count <= frame_at(offset))
            vector_push(hashes, 0);
        hashes->items[frame_at(offset)] = hash_bytes(bytes, CHECKED_PAGE_SIZE);
    }
    return plain_methods.xWrite(log, bytes, length, offset);
}

static int close_log(sqlite3_file *log) {
    vector_release(written_hashes(log));
    return plain_methods.xClose(log);
}

int log_frames_state_size(void) {
    return sizeof(hash_list);
}

void log_frames_attach(sqlite3_file *log, int plain_size) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&mutex);
    if (!checked_methods.iVersion) {
        state_offset = plain_size;
        checked_methods = plain_methods = *log->pMethods;
        checked_methods.xRead = read_checked;
        checked_methods.xWrite = write_noted;
        checked_methods.xClose = close_log;
    }
    pthread_mutex_unlock(&mutex);
    *written_hashes(log) = (hash_list){0};
    log->pMethods = &checked_methods;
}

bool log_frames_verify(sqlite3 *connection) {
    sqlite3_file *file = NULL, *log = NULL;
    volatile void *region = NULL;
    sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    sqlite3_file_control(connection, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
    if (!log || log->pMethods != &checked_methods ||
        file->pMethods->xShmMap(file, 0, REGION_SIZE, false, &region) != SQLITE_OK || !region)
        return true;
    const volatile uint32_t *words = region;
    char page[CHECKED_PAGE_SIZE];
    for (sqlite3_int64 frame = words[CHECKPOINTED_COUNT_WORD]; frame < words[FRAME_COUNT_WORD]; frame++)
        if (read_checked(log, page, sizeof page, LOG_HEADER_SIZE + frame * FRAME_SIZE + FRAME_HEADER_SIZE) !=
            SQLITE_OK)
            return false;
    return true;
}
