-- Types into a second Neovim, which has the plugin and nothing else. $SCENE names what to play.

-- Also notes each call of a deprecated function, of which Neovim itself shows only the oldest.
local before_all = [[lua
  vim.notify = function(text) vim.g.told = text end
  _G.deprecated = {}
  vim.deprecate = function(name) table.insert(_G.deprecated, debug.traceback(name)) end]]
local set_up = vim.env.INIT and { "-u", vim.env.INIT } or { "--cmd", "set runtimepath+=" .. vim.env.PLUGIN }
local editor = vim.fn.jobstart({ "nvim", "--embed", "--headless", "--clean", "-n", "--cmd",
  (before_all:gsub("\n", " ")), set_up[1], set_up[2], "main.c" }, { rpc = true })

local function lua(code)
  return vim.rpcrequest(editor, "nvim_exec_lua", code, {})
end

local function press(keys)
  vim.rpcrequest(editor, "nvim_input", keys)
end

local function expect(code, expected)
  local seen
  vim.wait(tonumber(vim.env.PATIENCE) or 60000, function()
    seen = lua("return " .. code)
    return vim.deep_equal(seen, expected)
  end, 10)
  assert(vim.deep_equal(seen, expected), ("%s is %s, not %s"):format(code, vim.inspect(seen), vim.inspect(expected)))
end

local place = "vim.fn.expand('%:.') .. ':' .. vim.fn.line('.') .. ':' .. vim.fn.col('.') .. ' ' .. vim.fn.mode()"
local quickfix = [[vim.tbl_map(function(item) return vim.fn.bufname(item.bufnr) .. ':' .. item.lnum .. ':' .. item.col
  end, vim.fn.getqflist())]]

--- Evaluates an expression in the window of one of the picker's panes.
local function inside(name, code)
  return ([[(function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      if vim.b[vim.api.nvim_win_get_buf(window)].tagseek_pane == '%s' then
        local value
        vim.api.nvim_win_call(window, function() value = %s end)
        return value
      end
    end
    return {}
  end)()]]):format(name, code)
end

--- The lines of a pane, with single spaces.
local function pane(name)
  return inside(name, [[vim.tbl_map(function(line) return vim.trim((line:gsub('%s+', ' '))) end,
    vim.fn.getline(1, '$'))]])
end
local prompt, list, preview, summary = pane("prompt"), pane("list"), pane("preview"), pane("list title")

--- The letters that are marked as matched in the list's first row.
local marked = inside("list", [[table.concat(vim.tbl_map(function(mark)
  return mark[4].hl_group == 'TagseekMatch' and vim.fn.getline(1):sub(mark[3] + 1, mark[4].end_col) or ''
end, vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_create_namespace('tagseek'), 0, { 0, -1 }, { details = true })))]])

local function close()
  press("<Esc>")
  expect("{ #vim.api.nvim_list_wins(), vim.fn.mode(), vim.v.errmsg }", { 1, "n", "" })
end

local function ready()
  expect("#require('tagseek.client').all()", 1)
  lua("require('tagseek.compat').call(require('tagseek.client').current(), 'request_sync', 'tagseek/sync', {}, 60000)")
end

local function attach_clangd()
  lua("vim.lsp.buf_attach_client(0, require('tagseek.compat').start({ name = 'clangd', cmd = { 'clangd' }, "
    .. "root_dir = '.' }))")
end

local scenes = {}

function scenes.pickers()
  ready()
  press(":Tagseek symbols<CR>tcpv4con")
  expect(list, { "tcp_v4_connect function net/tcp.c:2", "tcp_v4_connect function net/tcp.h:1" })
  press("<C-n>")
  expect(preview, { "int tcp_v4_connect(void);" })
  press("<C-p><CR>")
  expect(place, "net/tcp.c:2:18 n")
  press(":Tagseek search timeout<CR>")
  expect("#" .. list, 2)
  press(" lang:awk<CR>")
  expect(place, "tool.awk:1:10 n")
  press(":Tagseek<CR><Tab>square.area")
  expect(list .. "[1]", "area method in Square shapes.py:4")
  press("<C-u><Tab><Tab>def \\w+<C-q>")
  expect(quickfix, { "shapes.py:2:5", "shapes.py:4:5" })
  press(":cclose | edit main.c<CR>2G$Ft:Tagseek! word<CR>")
  expect(quickfix .. "[1]", "net/tcp.c:2:18")
  press(":cclose | edit tool.awk<CR>Gofunction unsaved() {}<Esc>:Tagseek symbols unsaved<CR>")
  expect(list, { "unsaved function tool.awk:4" })
  close()
end

function scenes.one_box()
  ready()
  press(":Tagseek<CR>tcpv4con")
  expect(list .. "[1]", "tcp_v4_connect function net/tcp.c:2")
  expect(marked, "tcp_v4_con")
  press("<CR>")
  expect(place, "net/tcp.c:2:18 n")
  press(":Tagseek shapes.py:3:7<CR><CR>")
  expect(place, "shapes.py:3:7 n")
  press(":Tagseek disk unable mount<CR>")
  expect(marked .. ":gsub(' ', '') .. ''", "unablemountdisk")
  expect("vim.endswith(" .. list .. "[1], ' in fail log.c:3')", true)
  press("  ")
  expect("vim.endswith(" .. summary .. "[1], ', incomplete')", true)
  press("<C-u>")
  vim.rpcrequest(editor, "nvim_paste", "[ 1.5] unable to\n  mount disk 7\n", true, -1)
  expect(prompt, { "[ 1.5] unable to mount disk 7" })
  press("<CR>")
  expect("{ vim.fn.expand('%:.'), vim.fn.line('.') }", { "log.c", 3 })

  press(":Tagseek symbols area<CR>")
  expect("#" .. list, 2)
  press("<C-j>")
  expect(pane("preview title"), { "shapes.py:4" })
  expect(prompt, { "area" })
  close()
  press(":Tagseek resume<CR>")
  expect(("{ %s, %s }"):format(pane("prompt title"), pane("preview title")),
    { { "tagseek symbols" }, { "shapes.py:4" } })
  press("<C-k><CR>")
  expect(place, "shapes.py:2:9 n")
  for typed, query in pairs({ ["log in"] = "log in", ["find save me"] = "save me", ['"open ('] = '"open (' }) do
    press(":Tagseek " .. typed .. "<CR>")
    expect(prompt, { query })
    close()
  end
  press(":Tagseek! tcpv4con<CR>")
  expect(quickfix .. "[1]", "net/tcp.c:2:18")
end

function scenes.selections()
  ready()
  for keys, query in pairs({ ["2G0fvve:Tagseek word"] = "void", ["2G0v2e:Tagseek word"] = '"int main"',
    ["1GVj:Tagseek"] = '#include "net/tcp.h"', ["2G0fmvf):Tagseek grep"] = "main\\(void\\)" }) do
    press(keys .. "<CR>")
    expect(prompt, { query })
    close()
  end
  press(":edit tool.awk<CR>1G0llvl:Tagseek<CR>")
  expect(prompt, { "é🚀" })
end

function scenes.kept_lists()
  ready()
  press(":Tagseek search plenty<CR>")
  expect(summary, { "the best 5 lines in 1 file" })
  press("<C-q>")
  expect("{ #vim.fn.getqflist(), vim.w.quickfix_title }", { 12, "tagseek search plenty (12 lines in 1 file)" })
  press(":cclose | Tagseek grep connect -g *.c<CR>")
  expect(summary, { "2 lines in 2 files" })
  press(" -g !net/<C-q>")
  expect(quickfix, { "main.c:2:32" })
end

function scenes.layout()
  ready()
  press(":Tagseek grep needle<CR>")
  expect(list .. "[1]:match('needle%] …/.*distinctive_name%.py:33$') ~= nil", true)
  expect(marked, "needle")
  expect(inside("list", "vim.fn.strdisplaywidth(vim.fn.getline(1)) <= vim.fn.winwidth(0)"), true)
  expect("vim.endswith(" .. pane("preview title") .. "[1], '/distinctive_name.py:33')", true)
  -- The preview's first visible line is inside the string.
  expect(inside("preview", [[{ vim.wo.number, vim.fn.line('.'), vim.fn.line('w0') > 1,
    vim.fn.synIDattr(vim.fn.synID(31, 1, 1), 'name'), vim.fn.synIDattr(vim.fn.synID(33, 6, 1), 'name') }]]),
    { true, 33, true, "pythonString", "pythonNumber" })
  lua("vim.o.columns = 140; vim.api.nvim_exec_autocmds('VimResized', {})")
  expect(inside("list", "{ vim.fn.winwidth(0), vim.fn.strdisplaywidth(vim.fn.getline(1)) > 100 }"), { 138, true })
  lua("vim.o.columns = 20; vim.o.lines = 8; vim.api.nvim_exec_autocmds('VimResized', {})")
  close()
end

function scenes.source()
  ready()
  expect("require('tagseek').source('grep'):query('tcp_v4 -g net/*.c')[1].highlights", { { 17, 23 } })
  expect("select(2, require('tagseek').source('search'):query('(')):match('column')", "column")
  local manual = table.concat(vim.fn.readfile(vim.env.PLUGIN .. "/editors/neovim/doc/tagseek.txt"), "\n")
  lua("vim.fn.search('tcp_v4'); vim.ui.select = function(items, _, choose) choose(items[1]) end")
  lua(manual:match("|vim.ui.select%(%)|: >\n(.-)\n<"))
  expect(place, "net/tcp.c:2:18 n")
  ready()
end

function scenes.outside_edits()
  ready()
  press(":Tagseek save news written_outside<CR>")
  expect("vim.g.told", "tagseek: saved news")
  vim.fn.writefile({ "int written_outside;" }, "new.c")
  expect("vim.g.told", "tagseek: 1 more file matches news (:Tagseek saved news)")
  expect("vim.fn.getcompletion('Tagseek saved n', 'cmdline')", { "news" })
  press(":Tagseek restart<CR>:Tagseek! saved news<CR>")
  expect(quickfix, { "new.c:1:5" })
  press(":Tagseek rebuild<CR>")
  expect("vim.g.told", "tagseek: the index is rebuilt")
  press(":Tagseek log<CR>")
  expect("vim.fn.search('stopped, with status 0') > 0", true)
end

function scenes.beside_clangd()
  local function answering(method)
    return ([[vim.tbl_map(function(id) return vim.lsp.get_client_by_id(id).name end, vim.tbl_keys(
      vim.lsp.buf_request_sync(0, '%s', vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'),
        { query = 'main', context = {} }), 60000)))]]):format(method)
  end
  ready()
  expect(answering("textDocument/definition"), { "tagseek" })
  attach_clangd()
  for _, method in ipairs({ "textDocument/definition", "textDocument/references", "workspace/symbol" }) do
    expect(answering(method), { "clangd" })
  end
  press(":Tagseek symbols<CR>tcpv4con<CR>")
  expect(place, "net/tcp.c:2:18 n")
  press(":edit tool.awk<CR>3Gfh")
  expect("#require('tagseek.compat').clients(0)", 1)
  press(":lua vim.lsp.buf.definition()<CR>")
  expect(place, "tool.awk:2:10 n")
  press(":lua vim.lsp.buf.workspace_symbol('tcpv4con')<CR>")
  expect(quickfix, { "net/tcp.c:2:18", "net/tcp.h:1:5" })
end

local defaults = "{ vim.fn.maparg('K', 'n') ~= '', vim.bo.omnifunc, vim.bo.tagfunc, vim.bo.formatexpr }"
local untouched = { false, "ccomplete#Complete", "", "" }
local has_defaults = vim.fn.has("nvim-0.10") == 1

function scenes.defaults()
  ready()
  expect("#require('tagseek.compat').clients(0)", 1)
  expect(defaults, untouched)
  attach_clangd()
  expect(defaults, has_defaults and { true, "v:lua.vim.lsp.omnifunc", "v:lua.vim.lsp.tagfunc",
    "v:lua.vim.lsp.formatexpr()" } or untouched)
  lua("require('tagseek').setup({ lsp_defaults = true }); vim.cmd('edit log.c')")
  expect("#require('tagseek.compat').clients(0)", 1)
  expect(defaults, has_defaults and { true, "v:lua.vim.lsp.omnifunc", "v:lua.vim.lsp.tagfunc", "" } or untouched)
end

function scenes.symbol_lists()
  ready()
  if vim.fn.has("nvim-0.8") == 1 then
    lua("vim.lsp.buf.workspace_symbol('tcpv4con', { on_list = function(list) _G.items = list.items end })")
    expect("_G.items and { #_G.items, _G.items[1].lnum, _G.items[1].col }", { 2, 2, 18 })
    lua("vim.lsp.buf.workspace_symbol('tcpv4con', { loclist = true })")
    expect("vim.tbl_map(function(item) return item.col end, vim.fn.getloclist(0))", { 18, 5 })
    lua("vim.cmd('lclose')")
  end
  lua("vim.lsp.handlers['workspace/symbol'] = function(_, symbols) _G.name = symbols[1].name end")
  lua("vim.lsp.buf.workspace_symbol('cricle')")
  expect("_G.name", "Circle")
  expect(quickfix, {})
end

--- $INIT has excluded the headers.
function scenes.set_up()
  ready()
  press(":Tagseek! symbols tcpv4con<CR>")
  expect(quickfix, { "net/tcp.c:2:18" })
  press(":cclose | help tagseek-options<CR>")
  expect("{ vim.fn.expand('%:t'), vim.v.errmsg, #require('tagseek.client').all() }", { "tagseek.txt", "", 1 })
end

function scenes.help_and_health()
  ready()
  press(":help :Tagseek<CR>")
  expect("vim.fn.getline('.'):match('COMMANDS')", "COMMANDS")
  lua("vim.cmd('checkhealth tagseek')")
  expect("{ vim.fn.search('OK:* ctags') > 0, vim.fn.search('ERROR') }", { true, 0 })
  lua("require('tagseek').setup({ program = 'no-such-program' })")
  press(":Tagseek<CR>")
  expect("vim.g.told:match('no%-such%-program was not found')", "no-such-program was not found")
end

function scenes.finds_a_symbol()
  ready()
  press(":Tagseek! symbols tcpv4con<CR>")
  expect(quickfix, { "net/tcp.c:2:18", "net/tcp.h:1:5" })
end

function scenes.build()
  local broken = vim.env.PLUGIN .. "/broken"
  expect("vim.g.told", "tagseek: The server is not built yet. Run :Tagseek build.")
  lua("vim.ui.select = function(items, options, choose) _G.asked = options.prompt choose(items[1], _G.answer) end")
  press(":Tagseek<CR>")
  expect("{ _G.asked or '', vim.fn.winnr('$') }", { "The tagseek server is not built yet.", 1 })

  vim.fn.writefile({}, broken)
  press(":Tagseek build<CR>")
  expect("{ vim.g.told:match('failed') or '', vim.bo.buftype }", { "failed", "terminal" })
  vim.fn.delete(broken)

  lua("_G.answer = 1")
  press(":close | Tagseek<CR>")
  expect("{ vim.g.told, vim.fn.winnr('$') }", { "tagseek: the server is built", 1 })
  scenes.finds_a_symbol()
end

function scenes.nothing_to_build()
  expect("(vim.g.told or ''):match('not on PATH')", "not on PATH")
  press(":Tagseek build<CR>")
  expect("vim.g.told:match('nothing to build')", "nothing to build")
end

local succeeded, problem = xpcall(function()
  scenes[vim.env.SCENE]()
  local deprecated = lua("return _G.deprecated")
  assert(#deprecated == 0, "deprecated: " .. table.concat(deprecated, "\n"))
end, debug.traceback)
io.stderr:write(succeeded and "" or problem .. "\n" .. vim.inspect(lua("return { vim.v.errmsg, vim.g.told }")))
vim.fn.jobstop(editor)
vim.cmd(succeeded and "qall!" or "cquit!")
