#include "index/source/fetch/certificates.h"

#include "index/base/os/installed.h"
#include "index/base/strings.h"

#include <unistd.h>

char *certificates_file(void) {
    static const char *const system_files[] = {
        "/etc/ssl/certs/ca-certificates.crt",                /* Debian, Arch, Gentoo */
        "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem", /* Fedora */
        "/etc/ssl/ca-bundle.pem",                            /* openSUSE */
        "/etc/ssl/cert.pem",
    };
    const char *chosen = getenv("SSL_CERT_FILE");
    if (chosen && *chosen)
        return string_copy(chosen);
    for (size_t i = 0; i < COUNT_OF(system_files); i++)
        if (access(system_files[i], R_OK) == 0)
            return string_copy(system_files[i]);
    return installed_file(INSTALLED_DATA "ca-certificates.crt", R_OK);
}
