/* Chooses the certificate authorities that HTTPS trusts. The libcurl of a relocatable archive knows only
 * where Debian keeps them, and may run on a system that has them elsewhere, or has none. */
#pragma once

/* The path of a file of PEM certificates, for the caller to free: $SSL_CERT_FILE, or else the system's, or
 * else the one installed with this program. NULL if there is none. */
char *certificates_file(void);
