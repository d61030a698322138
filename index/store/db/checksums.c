#include "index/store/db/checksums.h"

#include "index/base/memory.h"
#include "index/store/db/log_frames.h"

#include <pthread.h>

#include <string.h>
#include <xxhash.h>

enum {
    CHECKED_BYTES = CHECKED_PAGE_SIZE - sizeof(XXH64_canonical_t),
    HEADER_SIZE = 100,
    IOCAP_SUBPAGE_READ = 0x8000, /* from SQLite 3.47 on */
};

/* The checked VFS and I/O methods are copies of SQLite's plain ones, with a few functions replaced. */
static sqlite3_vfs *plain_system, checked_system;
static sqlite3_io_methods plain_methods, checked_methods;

static XXH64_canonical_t checksum_of(const char *page, sqlite3_int64 offset) {
    XXH64_canonical_t checksum;
    XXH64_canonicalFromHash(
        &checksum, XXH3_64bits_withSeed(page, CHECKED_BYTES, (XXH64_hash_t)(offset / CHECKED_PAGE_SIZE)));
    return checksum;
}

static int read_page(sqlite3_file *file, char *page, sqlite3_int64 offset) {
    int status = plain_methods.xRead(file, page, CHECKED_PAGE_SIZE, offset);
    if (status != SQLITE_OK)
        return status == SQLITE_IOERR_SHORT_READ && offset ? SQLITE_IOERR_DATA : status;
    XXH64_canonical_t checksum = checksum_of(page, offset);
    return memcmp(page + CHECKED_BYTES, &checksum, sizeof checksum) == 0 ? SQLITE_OK : SQLITE_IOERR_DATA;
}

static int read_checked(sqlite3_file *file, void *bytes, int length, sqlite3_int64 offset) {
    /* SQLite peeks at the header without a lock, and later reads it again as a part of the first page. */
    if (offset + length <= HEADER_SIZE)
        return plain_methods.xRead(file, bytes, length, offset);
    if (length == CHECKED_PAGE_SIZE && offset % CHECKED_PAGE_SIZE == 0)
        return read_page(file, bytes, offset);
    char page[CHECKED_PAGE_SIZE];
    int status = SQLITE_OK;
    memset(bytes, 0, (size_t)length);
    for (int done = 0, count; status == SQLITE_OK && done < length; done += count) {
        int lead = (int)((offset + done) % CHECKED_PAGE_SIZE);
        count = MINIMUM(length - done, CHECKED_PAGE_SIZE - lead);
        status = read_page(file, page, offset + done - lead);
        memcpy((char *)bytes + done, page + lead, (size_t)count);
    }
    return status;
}

static int write_checked(sqlite3_file *file, const void *bytes, int length, sqlite3_int64 offset) {
    if (length != CHECKED_PAGE_SIZE || offset % CHECKED_PAGE_SIZE)
        return SQLITE_IOERR_DATA;
    char page[CHECKED_PAGE_SIZE];
    XXH64_canonical_t checksum = checksum_of(bytes, offset);
    memcpy(mempcpy(page, bytes, CHECKED_BYTES), &checksum, sizeof checksum);
    return plain_methods.xWrite(file, page, length, offset);
}

static int describe_device(sqlite3_file *file) {
    return plain_methods.xDeviceCharacteristics(file) & ~IOCAP_SUBPAGE_READ;
}

static int open_checked(sqlite3_vfs *system, const char *name, sqlite3_file *file, int flags, int *given) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    (void)system;
    int status = plain_system->xOpen(plain_system, name, file, flags, given);
    if (status == SQLITE_OK && (flags & SQLITE_OPEN_WAL))
        log_frames_attach(file, plain_system->szOsFile);
    if (status != SQLITE_OK || !(flags & SQLITE_OPEN_MAIN_DB))
        return status;
    pthread_mutex_lock(&mutex);
    if (!checked_methods.iVersion) {
        checked_methods = plain_methods = *file->pMethods;
        checked_methods.iVersion = MINIMUM(plain_methods.iVersion, 2); /* version 3 would mmap the file */
        checked_methods.xRead = read_checked;
        checked_methods.xWrite = write_checked;
        checked_methods.xDeviceCharacteristics = describe_device;
    }
    pthread_mutex_unlock(&mutex);
    file->pMethods = &checked_methods;
    return SQLITE_OK;
}

static void install(void) {
    plain_system = sqlite3_vfs_find(NULL);
    checked_system = *plain_system;
    checked_system.zName = "checked";
    checked_system.szOsFile += log_frames_state_size();
    checked_system.xOpen = open_checked;
    sqlite3_vfs_register(&checked_system, false);
}

const char *checksums_file_system(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install);
    return checked_system.zName;
}

void checksums_reserve(sqlite3 *connection) {
    sqlite3_file_control(connection, "main", SQLITE_FCNTL_RESERVE_BYTES, &(int){sizeof(XXH64_canonical_t)});
}

/* Whether a page is all zeros. A checkpoint that a reader held back leaves such holes for pages that are
 * still in the write-ahead log. */
static bool is_hole(const char *page) {
    return !*page && memcmp(page, page + 1, CHECKED_PAGE_SIZE - 1) == 0;
}

bool checksums_verify(sqlite3 *connection, sqlite3_int64 max_bytes) {
    /* The file is read through SQLite's descriptor, since closing another one would drop SQLite's locks. */
    sqlite3_file *file = NULL;
    sqlite3_int64 size = 0;
    char page[CHECKED_PAGE_SIZE];
    sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    bool is_intact = file && file->pMethods && plain_methods.xFileSize(file, &size) == SQLITE_OK && size;
    for (sqlite3_int64 offset = 0; is_intact && size <= max_bytes && offset < size;
         offset += CHECKED_PAGE_SIZE)
        is_intact = read_page(file, page, offset) == SQLITE_OK || is_hole(page);
    return is_intact && (size > max_bytes || log_frames_verify(connection));
}
