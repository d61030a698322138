# Build and install
#   make              build/tagseek, and build/tagseek-tagger if its grammars can be had (GRAMMARS=no: do not try)
#   make setup        install the packages that are missing, and build
#   make run          the same, then index DIR (default: here) and search it for QUERY
#   make install      into $(DESTDIR)$(PREFIX); make uninstall removes it
#
# Packages, in build/. PLATFORMS is linux-x64, linux-arm64 or both; see docs/installing.md
#   make dist         a relocatable archive for each platform, with ctags and every library
#   make vsix         the VS Code extension: one for each platform with the server inside, and one without
#   make deb          a Debian package, checked by lintian
#
# Checks. TEST=text chooses the tests with that text in their name
#   make test         the unit and end-to-end tests, plain and under ASan and UBSan
#   make test-unit, make test-e2e   one of the two, plain
#   make test-threads the end-to-end tests under TSan
#   make test-editors the editor packages, in VS Code, Neovim, Emacs and Vim
#   make test-newer-editors   the same in Helix and a newer Neovim, from Debian 13
#   make test-latest  build on Debian's SUITE (default: sid), and run the unit, end-to-end and editor tests there
#   make test-dist    each platform's archive in a bare root of each of DIST_SUITES, under qemu-user if need be
#   make lint         the formatters, linters and type checkers; make format lays out the C code
#   make fuzz         each libFuzzer target for FUZZ_SECONDS
#   make bench        measure on the Linux kernel; see docs/performance.md
#   make compile_commands.json   for clangd and other tools

PREFIX ?= /usr/local
ZSH_FUNCTIONS ?= site-functions
BUILD ?= build
CFLAGS ?= -O2 -g
# The system's own Python is the one that has the distribution's pytest.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
JOBS ?= $(shell nproc)
# yes: fail without the grammars of tree-sitter; auto: warn and go on; no: leave them out.
GRAMMARS ?= auto
HOST_PLATFORM := linux-$(subst x86_64,x64,$(subst aarch64,arm64,$(shell uname -m)))
# A platform's files come from dpkg's packages, and another platform's from Debian's own.
PLATFORMS ?= $(if $(shell grep -sx ID=debian /etc/os-release),linux-x64 linux-arm64, \
    $(if $(wildcard /var/lib/dpkg/status),$(HOST_PLATFORM)))

LINKED = libuv jansson sqlite3 libutf8proc libxxhash libzstd libpcre2-8 liblz4 libelf expat \
    md4c md4c-html
# These are loaded when they are needed; see index/base/os/library.h.
LOADED = archive git2 curl
LIBRARIES = $(LINKED) $(LOADED:%=lib%)
WARNINGS = -Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes -Wvla
soname = $(shell objdump -p "$$(pkg-config --variable=libdir lib$1)/lib$1.so" | awk '/SONAME/ { print $$2 }')
# Worked out at their first use, so that they see packages which an earlier step has just installed.
LIBRARY_FLAGS = $(eval LIBRARY_FLAGS := $(shell pkg-config --cflags $(LIBRARIES)) \
    $(foreach name,$(LOADED),-DSONAME_$(name)=\"$(call soname,$(name))\"))$(LIBRARY_FLAGS)
# Assertions are checked in debug builds (-O0 or -Og) and under the sanitizers.
ASSERTIONS = $(if $(filter -O0 -Og -fsanitize=%,$(CFLAGS)),,-DNDEBUG)
COMPILE_FLAGS = -std=gnu11 -fno-strict-aliasing -D_GNU_SOURCE -pthread -I. $(LIBRARY_FLAGS) $(CPPFLAGS)
LINK_FLAGS = -pthread -Wl,--as-needed $(LDFLAGS) $(shell pkg-config --libs $(LINKED)) -lm -ldl $(LDLIBS)
SANITIZE = -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

SOURCES := $(sort $(shell find index protocol server -name '*.c'))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
ENGINE_OBJECTS := $(filter $(BUILD)/index/%,$(OBJECTS))
TAGGER_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(sort $(shell find tagger -name '*.c')))
# The folders of generated parsers, within the packages that tools/grammars fetches.
PARSERS = c-sharp java javascript php/php python ruby rust typescript/typescript typescript/tsx
# All builds for one architecture share the parsers' objects.
PARSER_BUILD ?= build/grammars
PARSER_OBJECTS = $(PARSERS:%=$(PARSER_BUILD)/%/parser.o)
UNIT_SOURCES := $(sort $(wildcard tests/unit/*.c))
UNIT_OBJECTS := $(UNIT_SOURCES:%.c=$(BUILD)/%.o)
C_FILES := $(sort $(shell find index protocol server tagger tests/unit tests/fuzz -name '*.[ch]'))
FUZZ_TARGETS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 600
# With this empty, the sanitizers also get the large tests and every seed.
SANITIZED_PYTEST_FLAGS ?= --brief
MODEL = build/model/metaModel.json
MCP_CLIENT = build/mcp/client.mjs
EXTENSION = build/vscode/node_modules/.package-lock.json
WORKBENCH = build/workbench/installed
NEWER_EDITORS = build/newer-editors/commands
SUITE ?= sid
LATEST = build/latest/$(SUITE)
PYTHON_TOOLS = tools/layers tools/compile-commands tools/bundle
NPM_CI = npm ci --ignore-scripts --no-audit --no-fund

.PHONY: all run test test-unit test-e2e test-threads test-editors test-newer-editors fuzz vsix lint format bench install \
    uninstall deb clean test-latest test-in-suite libraries-present grammars tagger setup dist test-dist bundle-tools
.DELETE_ON_ERROR:

all: $(BUILD)/tagseek tagger

grammars:
	@if [ $(GRAMMARS) = no ]; then :; \
	elif pkg-config --print-errors --exists tree-sitter && tools/grammars build/grammars; then \
	    $(MAKE) --no-print-directory -s $(PARSER_OBJECTS) && touch build/grammars/ready; \
	else $(RM) build/grammars/ready; [ $(GRAMMARS) = auto ] && \
	    echo 'Building without tree-sitter: `tagseek doctor` says what is lost.' >&2; fi

tagger: grammars $(BUILD)/libtagseek.a
	@if [ $(GRAMMARS) != no ] && [ -e build/grammars/ready ]; then \
	    $(MAKE) --no-print-directory -s $(BUILD)/tagseek-tagger; else $(RM) $(BUILD)/tagseek-tagger; fi

$(PARSER_BUILD)/%/parser.o: build/grammars/%/src/parser.c
	@echo "CC $<"
	@mkdir -p $(@D)/src
	@for source in $(<D)/*.c; do \
	    $(CC) -std=gnu11 -O2 -w -I$(<D) -c -o "$(@D)/src/$$(basename "$$source" .c).o" "$$source" || exit; done
	@$(CC) -r -nostdlib -o $@ $(@D)/src/*.o

$(BUILD)/tagseek-tagger: $(TAGGER_OBJECTS) $(PARSER_OBJECTS) $(BUILD)/libtagseek.a
	@echo "LD $@"
	@$(CC) $(CFLAGS) -o $@ $^ $(LINK_FLAGS) $(shell pkg-config --libs tree-sitter)

$(TAGGER_OBJECTS): CPPFLAGS += $(shell pkg-config --cflags tree-sitter)

$(BUILD)/tagseek: $(filter-out $(ENGINE_OBJECTS),$(OBJECTS)) $(BUILD)/libtagseek.a
	@echo "LD $@"
	@$(CC) $(CFLAGS) -o $@ $^ $(LINK_FLAGS)

$(BUILD)/libtagseek.a: $(ENGINE_OBJECTS)
	@$(RM) $@
	@$(AR) qcs $@ $^

$(BUILD)/unit-tests: $(UNIT_OBJECTS) $(filter $(BUILD)/protocol/%,$(OBJECTS)) $(BUILD)/libtagseek.a
	@echo "LD $@"
	@$(CC) $(CFLAGS) -o $@ $^ $(LINK_FLAGS) -lcmocka

$(BUILD)/%.o: %.c | libraries-present
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(COMPILE_FLAGS) $(ASSERTIONS) $(WARNINGS) $(CFLAGS) -MMD -MP -c -o $@ $<

libraries-present:
	@pkg-config --print-errors --exists $(LIBRARIES) || \
	    { echo 'Libraries are missing: `tools/packages build` installs or lists them.' >&2; exit 1; }

-include $(OBJECTS:.o=.d) $(TAGGER_OBJECTS:.o=.d) $(UNIT_OBJECTS:.o=.d)

# The Neovim and Emacs packages run this target when they offer to build the server.
setup:
	@tools/packages build node
	@$(MAKE) --no-print-directory -j$(JOBS) all

# DIR and QUERY reach the shell as variables, so no character in them is special.
run: export RUN_DIR = $(or $(value DIR),.)
run: export RUN_QUERY = $(or $(value QUERY),$(if $(value DIR),init,workopen))
run: setup
	@case "$$RUN_DIR" in "~"/*) RUN_DIR="$$HOME/$${RUN_DIR#??}";; esac; \
	    $(BUILD)/tagseek index --root "$$RUN_DIR" && \
	    printf '\n$$ tagseek symbols %s\n' "$$RUN_QUERY" && \
	    { $(BUILD)/tagseek symbols --root "$$RUN_DIR" --no-sync --limit 10 -- "$$RUN_QUERY" || \
	      { [ $$? = 1 ] && echo 'Nothing matches: try another QUERY.'; }; }

test:
	@tools/packages build test
	@$(MAKE) --no-print-directory -j$(JOBS) GRAMMARS=yes all $(BUILD)/unit-tests
	@$(MAKE) --no-print-directory test-unit test-e2e
	@$(MAKE) --no-print-directory -j$(JOBS) BUILD=build/asan CFLAGS='$(SANITIZE)' all build/asan/unit-tests
	@$(MAKE) --no-print-directory BUILD=build/asan CFLAGS='$(SANITIZE)' PYTEST_FLAGS='$(SANITIZED_PYTEST_FLAGS) $(PYTEST_FLAGS)' \
	    test-unit test-e2e

test-unit test-e2e: export ONLY = $(value TEST)
test-unit: $(BUILD)/unit-tests
	$(BUILD)/unit-tests "$$ONLY"

test-e2e: all $(MODEL) $(MCP_CLIENT)
	TAGSEEK=$(abspath $(BUILD)/tagseek) $(PYTHON) -m pytest -q -n $(JOBS) -k "$$ONLY" $(PYTEST_FLAGS) tests/e2e

test-threads:
	@$(MAKE) --no-print-directory -j$(JOBS) BUILD=build/tsan CFLAGS='-O1 -g -fsanitize=thread' test-e2e

fuzz:
	@tools/packages build node fuzz
	@$(MAKE) --no-print-directory -j$(JOBS) GRAMMARS=yes grammars
	@$(MAKE) --no-print-directory -j$(JOBS) BUILD=build/fuzz CC=clang CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link' \
	    $(FUZZ_TARGETS:%=fuzz-%)

.PRECIOUS: $(BUILD)/%.fuzzer $(BUILD)/%.o
$(BUILD)/ripgrep.fuzzer: $(filter $(BUILD)/server/rg/match/%,$(OBJECTS))
$(BUILD)/tagger.fuzzer: $(filter-out %/main.o,$(TAGGER_OBJECTS)) $(PARSER_OBJECTS)
$(BUILD)/tagger.fuzzer: LDLIBS += $(shell pkg-config --libs tree-sitter)
$(BUILD)/%.fuzzer: $(BUILD)/tests/fuzz/%.o $(filter $(BUILD)/protocol/%,$(OBJECTS)) $(BUILD)/libtagseek.a
	@$(CC) $(CFLAGS) -fsanitize=fuzzer -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LINK_FLAGS)

fuzz-%: $(BUILD)/%.fuzzer
	@mkdir -p $(BUILD)/$*.corpus
	@sed -n 's/^$* //p' tests/fuzz/seeds | cat -n | while read -r number seed; do \
	    env printf -- "$$seed" > $(BUILD)/$*.corpus/seed-$$number; done
	@$< -max_total_time=$(FUZZ_SECONDS) $(FUZZ_FLAGS) -timeout=20 -dict=tests/fuzz/words.dict -artifact_prefix=$(BUILD)/$*- \
	    $(BUILD)/$*.corpus > $(BUILD)/$*.log 2>&1 || { tail -40 $(BUILD)/$*.log; exit 1; }
	@echo "$*: $$(tail -1 $(BUILD)/$*.log)"

$(MODEL): $(wildcard tests/model/*.*)
	@mkdir -p $(@D)
	cp tests/model/*.* $(@D)
	cd $(@D) && $(NPM_CI) && npx tsc && node derive.js > $(@F)

$(MCP_CLIENT): $(wildcard tests/mcp/*.*)
	@mkdir -p $(@D)
	cp tests/mcp/*.* $(@D)
	cd $(@D) && $(NPM_CI)

test-editors:
	@tools/packages build test editors
	@$(MAKE) --no-print-directory -j$(JOBS) all build/tagseek.vsix $(WORKBENCH) $(MODEL)
	@$(MAKE) --no-print-directory vsix PLATFORMS=$(HOST_PLATFORM)
	TAGSEEK=$(abspath $(BUILD)/tagseek) $(PYTHON) -m pytest -q $(PYTEST_FLAGS) tests/editors

test-newer-editors:
	@tools/packages build test newer-editors
	@$(MAKE) --no-print-directory -j$(JOBS) all $(NEWER_EDITORS) $(MODEL)
	PATH="$(abspath $(NEWER_EDITORS)):$$PATH" TAGSEEK=$(abspath $(BUILD)/tagseek) $(PYTHON) -m pytest -q \
	    -k 'helix or neovim' $(PYTEST_FLAGS) tests/editors

$(NEWER_EDITORS): tests/editors/unpack-newer
	$(RM) -r $(@D)
	$< $(@D)

test-latest: export ONLY = $(value TEST)
test-latest:
	@tools/packages build node latest
	@$(MAKE) --no-print-directory -j$(JOBS) GRAMMARS=yes grammars $(MODEL) $(MCP_CLIENT) $(LATEST)/installed
	tools/latest run $(LATEST)/root env ONLY="$$ONLY" make -j$(JOBS) JOBS=$(JOBS) BUILD=$(LATEST)/build \
	    CFLAGS='-O2 -g -Werror' GRAMMARS=yes PYTEST_FLAGS='$(PYTEST_FLAGS)' test-in-suite

# VS Code brings its own libraries, so its tests are the same in every suite. pytest exits with 5 if TEST matches
# nothing in a folder.
test-in-suite: all $(BUILD)/unit-tests
	@dpkg-query -W gcc git neovim emacs-nox hx universal-ctags ripgrep libsqlite3-dev libexpat1-dev libgit2-dev \
	    libtree-sitter-dev
	$(BUILD)/unit-tests "$$ONLY"
	@failed=0; for tests in tests/e2e 'tests/editors --ignore tests/editors/test_vscode.py'; do \
	    TAGSEEK=$(abspath $(BUILD)/tagseek) $(PYTHON) -m pytest -q -n $(JOBS) -k "$$ONLY" $(PYTEST_FLAGS) $$tests; \
	    case $$? in 0) ;; 5) [ -n "$$ONLY" ] || failed=1 ;; *) failed=1 ;; esac; done; exit $$failed

$(LATEST)/installed: tools/packages
	$(RM) -r $(@D)
	@mkdir -p $(@D)
	tools/latest create $(SUITE) $(@D)/root
	@touch $@

$(WORKBENCH): tests/editors/vscode/install $(wildcard tests/editors/vscode/package*.json)
	@mkdir -p $(@D)
	cp $^ $(@D)
	cd $(@D) && ./install
	@touch $@

$(EXTENSION): $(wildcard editors/vscode/package*.json)
	@mkdir -p build/vscode
	cp $^ build/vscode
	cd build/vscode && $(NPM_CI)

build/tagseek.vsix: $(EXTENSION) $(wildcard editors/vscode/*.* editors/vscode/src/*) LICENSE
	$(RM) -r build/vscode/src
	cp -r editors/vscode/*.* editors/vscode/src LICENSE build/vscode
	cd build/vscode && npm run --silent package -- --out ../tagseek.vsix

lint:
	@tools/packages build test editors lint
	@$(MAKE) --no-print-directory -j$(JOBS) $(MODEL) build/tagseek.vsix
	@clang-format --dry-run --Werror $(C_FILES)
	@$(MAKE) --no-print-directory -j$(JOBS) BUILD=build/strict CFLAGS='-O2 -Werror' GRAMMARS=yes all
	@printf '%s\n' $(filter %.c,$(C_FILES)) | \
	    xargs -P$(JOBS) -I{} clang-tidy --quiet {} -- $(COMPILE_FLAGS) -fno-caret-diagnostics
	$(PYTHON) -m flake8 tests $(PYTHON_TOOLS)
	$(PYTHON) -m mypy --strict --scripts-are-modules --cache-dir build/mypy tests/bench/*.py tests/releases/*.py \
	    tests/bench/languages/*.py tests/bench/languages/oracles/*.py tests/client.py $(PYTHON_TOOLS)
	cd $(dir $(MODEL)) && npx eslint derive.ts
	cd build/vscode && npm run --silent check
	cp tests/editors/vscode/*.mjs tests/mcp/*.mjs build/vscode && cd build/vscode && npx eslint *.mjs
	luacheck --quiet editors/neovim plugin lua lsp tests/editors tests/bench
	emacs --batch -l tests/editors/emacs/lint.el editors/emacs/*.el tests/editors/emacs/*.el
	tools/layers build/strict
	shellcheck tools/packages tools/grammars tools/deb tools/latest tools/sysroot .ci/run \
	    tests/editors/vscode/install tests/editors/unpack-newer tests/dist/emulate tests/dist/enter

format:
	@clang-format -i $(C_FILES)

compile_commands.json: Makefile $(C_FILES) | libraries-present
	@$(PYTHON) tools/compile-commands $(filter %.c,$(C_FILES)) -- $(CC) $(COMPILE_FLAGS) $(WARNINGS) > $@

bench:
	@tools/packages build bench
	@$(MAKE) --no-print-directory -j$(JOBS) all
	cd tests && TAGSEEK=$(abspath $(BUILD)/tagseek) $(PYTHON) -m bench $(BENCH_FLAGS)

# Each of these is under $(PREFIX), and is all ours.
PROGRAM = bin/tagseek
HELPERS = libexec/tagseek
GENERATED = man:share/man/man1/tagseek.1 bash:share/bash-completion/completions/tagseek \
    zsh:share/zsh/$(ZSH_FUNCTIONS)/_tagseek fish:share/fish/vendor_completions.d/tagseek.fish
NEOVIM = share/nvim/site/pack/tagseek
NEOVIM_FILES = $(shell find editors/neovim -type f -printf '%P ')
EMACS_FILE = share/emacs/site-lisp/tagseek.el
MANUAL = share/doc/tagseek
VSIX = share/tagseek

install: all
	install -D -m 755 $(BUILD)/tagseek "$(DESTDIR)$(PREFIX)/$(PROGRAM)"
	[ ! -e $(BUILD)/tagseek-tagger ] || { \
	    install -D -m 755 -t "$(DESTDIR)$(PREFIX)/$(HELPERS)" $(BUILD)/tagseek-tagger && \
	    (cd build/grammars && tail -v -n +1 -- */LICENSE) | \
	    install -D -m 644 /dev/stdin "$(DESTDIR)$(PREFIX)/$(MANUAL)/LICENSE.grammars"; }
	for each in $(GENERATED); do $(BUILD)/tagseek generate $${each%%:*} | \
	    install -D -m 644 /dev/stdin "$(DESTDIR)$(PREFIX)/$${each#*:}" || exit; done
	for each in $(NEOVIM_FILES); do \
	    install -D -m 644 editors/neovim/$$each "$(DESTDIR)$(PREFIX)/$(NEOVIM)/opt/tagseek/$$each" || exit; done
	install -D -m 644 editors/emacs/tagseek.el "$(DESTDIR)$(PREFIX)/$(EMACS_FILE)"
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/$(MANUAL)" README.md CHANGELOG.md CONTRIBUTING.md LICENSE
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/$(MANUAL)/docs" docs/*
	[ ! -e build/tagseek.vsix ] || install -D -m 644 -t "$(DESTDIR)$(PREFIX)/$(VSIX)" build/tagseek.vsix

uninstall:
	for each in $(PROGRAM) $(HELPERS) $(GENERATED) $(NEOVIM) $(EMACS_FILE) $(MANUAL) $(VSIX); do \
	    $(RM) -r "$(DESTDIR)$(PREFIX)/$${each#*:}"; done

deb:
	@tools/packages build node deb
	@$(MAKE) --no-print-directory -j$(JOBS) GRAMMARS=yes all build/tagseek.vsix
	$(RM) -r build/deb
	$(MAKE) --no-print-directory install DESTDIR=build/deb/root PREFIX=/usr ZSH_FUNCTIONS=vendor-completions
	tools/deb build/deb $(LOADED)
	lintian --fail-on error --tag-display-limit 0 build/tagseek_$(VERSION)_$$(dpkg --print-architecture).deb

VERSION := $(shell sed -n 's/.*TAGSEEK_VERSION "\(.*\)"/\1/p' server/version.h)
# For each platform: its name in Debian, and its compiler's.
ARCHITECTURE_linux-x64 = amd64
ARCHITECTURE_linux-arm64 = arm64
TRIPLET_linux-x64 = x86_64-linux-gnu
TRIPLET_linux-arm64 = aarch64-linux-gnu
# In the rules below, $* is a platform. Its folder has the bundle, and for a cross build the sysroot and the objects.
BUNDLE = build/dist/$*/tagseek-$(VERSION)-$*
SYSROOT = build/dist/$*/sysroot
DIST_SUITES ?= bookworm trixie
# The end-to-end tests that each platform's bundle gets, besides those in tests/dist.
SMOKE_TESTS = test_releases or test_symbols or test_grep or test_archives or test_grammars or test_positions

dist: bundle-tools
	@$(MAKE) --no-print-directory $(PLATFORMS:%=archive-%)

vsix: $(if $(PLATFORMS),bundle-tools)
	@tools/packages node
	@$(MAKE) --no-print-directory build/tagseek.vsix $(PLATFORMS:%=vsix-%)

test-dist: export ONLY = $(value TEST)
test-dist: dist
	@tools/packages test test-dist
	@$(MAKE) --no-print-directory $(MODEL) $(MCP_CLIENT) $(PLATFORMS:%=test-archive-%)

bundle-tools:
	$(if $(PLATFORMS),,$(error There are no PLATFORMS: a bundle is made on Debian or Ubuntu))
	$(foreach each,$(PLATFORMS),$(if $(TRIPLET_$(each)),,$(error PLATFORMS has $(each), not linux-x64 or linux-arm64)))
	@tools/packages build node dist $(addprefix cross-,$(filter-out $(HOST_PLATFORM),$(PLATFORMS)))
	@$(MAKE) --no-print-directory -j$(JOBS) GRAMMARS=yes all

.PRECIOUS: build/dist/%/sysroot.ready
build/dist/%/sysroot.ready: tools/sysroot tools/packages
	$(RM) -r $(SYSROOT)
	@mkdir -p $(@D)
	tools/sysroot $(SYSROOT) '' $(ARCHITECTURE_$*) base-files ca-certificates $$(tools/packages --list libraries)
	@touch $@

programs-$(HOST_PLATFORM): ;
programs-%: build/dist/%/sysroot.ready
	@PKG_CONFIG_SYSROOT_DIR=$(SYSROOT) PKG_CONFIG_PATH= \
	    PKG_CONFIG_LIBDIR=$(SYSROOT)/usr/lib/$(TRIPLET_$*)/pkgconfig:$(SYSROOT)/usr/share/pkgconfig \
	    $(MAKE) --no-print-directory -j$(JOBS) GRAMMARS=yes BUILD=build/dist/$* PARSER_BUILD=build/dist/$*/grammars \
	    CC='$(TRIPLET_$*)-gcc --sysroot=$(SYSROOT)' AR=$(TRIPLET_$*)-ar all

# The manual page and the completions are printed by this machine's build, so every platform starts from its install.
bundle-%: programs-%
	@$(RM) -r $(BUNDLE)
	@$(MAKE) --no-print-directory -s install DESTDIR=$(BUNDLE) PREFIX=
	@$(RM) -r $(BUNDLE)/$(VSIX)
	$(PYTHON) tools/bundle $(BUNDLE) $(if $(filter $*,$(HOST_PLATFORM)),$(BUILD) /,build/dist/$* $(SYSROOT)) $(TRIPLET_$*)

archive-%: bundle-%
	tar -czf build/$(notdir $(BUNDLE)).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
	    -C $(dir $(BUNDLE)) $(notdir $(BUNDLE))

vsix-%: bundle-% build/tagseek.vsix
	cd build/vscode && node package-server.mjs $* ../../$(BUNDLE) ../tagseek-$*.vsix

# A bare root has only Debian's essential packages.
test-archive-%:
	@for suite in $(DIST_SUITES); do root=build/dist/$*/$$suite; [ -e $$root.ready ] || { $(RM) -r $$root && \
	    tools/sysroot $$root $$suite $(ARCHITECTURE_$*) '?essential' && touch $$root.ready; } || exit; done
	TAGSEEK_ARCHIVE=build/$(notdir $(BUNDLE)).tar.gz TAGSEEK_ROOTS='$(DIST_SUITES:%=build/dist/$*/%)' \
	    tests/dist/emulate $(TRIPLET_$*) $(PYTHON) -m pytest -q -k "$$ONLY" $(PYTEST_FLAGS) tests/dist
	[ -n "$$ONLY" ] || TAGSEEK="$$PWD/$(BUNDLE)/bin/tagseek" QEMU_LD_PREFIX="$$PWD/$(SYSROOT)" \
	    tests/dist/emulate $(TRIPLET_$*) $(PYTHON) -m pytest -q -n $(JOBS) --brief -k '$(SMOKE_TESTS)' $(PYTEST_FLAGS) tests/e2e

clean:
	$(RM) -r build
