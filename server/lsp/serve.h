/* The language server's entry point: sets up the engine, the transport and the libuv loop, and runs them. */
#pragma once

/* Serves LSP on stdio until told to exit, and returns the exit status. `data_folder` and `default_root`, the
 * workspace for a client that names none, may be NULL. */
int server_run(const char *index_folder, const char *data_folder, const char *default_root);
