/* Maps the engine's kinds of symbol to LSP's SymbolKind. */
#pragma once

#include "index/tagseek.h"
#include "protocol/lsp.h"

enum lsp_symbol_kind kinds_to_lsp(enum kind kind);
