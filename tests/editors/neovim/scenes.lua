-- Types into a second Neovim, which has the plugin and nothing else. $SCENE names what to play.

local editor = vim.fn.jobstart({ vim.v.progpath, "--embed", "--headless", "--clean", "-n", "--cmd",
  "set runtimepath+=" .. vim.env.PLUGIN, "--cmd", "lua vim.notify = function(text) vim.g.told = text end",
  "main.c" }, { rpc = true })

local function lua(code)
  return vim.rpcrequest(editor, "nvim_exec_lua", code, {})
end

local function press(keys)
  vim.rpcrequest(editor, "nvim_input", keys)
end

local function expect(code, expected)
  local seen
  vim.wait(60000, function()
    seen = lua("return " .. code)
    return vim.deep_equal(seen, expected)
  end, 10)
  assert(vim.deep_equal(seen, expected), ("%s is %s, not %s"):format(code, vim.inspect(seen), vim.inspect(expected)))
end

local place = "vim.fn.expand('%:.') .. ':' .. vim.fn.line('.') .. ':' .. vim.fn.col('.') .. ' ' .. vim.fn.mode()"
local quickfix = [[vim.tbl_map(function(item) return vim.fn.bufname(item.bufnr) .. ':' .. item.lnum .. ':' .. item.col
  end, vim.fn.getqflist())]]

--- The lines of the picker's window at a row of the screen, with single spaces.
local function pane(row)
  return ([[(function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      if vim.api.nvim_win_get_config(window).relative ~= '' and vim.api.nvim_win_get_position(window)[1] %s then
        return vim.tbl_map(function(line) return vim.trim((line:gsub('%%s+', ' '))) end,
          vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false))
      end
    end
  end)()]]):format(row)
end
local list, preview = pane("== 3"), pane("> 3")

local function ready()
  expect("#require('tagseek.client').all()", 1)
  lua("require('tagseek.client').current().request_sync('tagseek/sync', {}, 60000)")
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
  press(":Tagseek<CR>square.area")
  expect(list .. "[1]", "area method in Square shapes.py:4")
  press("<C-u><Tab><Tab>def \\w+<C-q>")
  expect(quickfix, { "shapes.py:2:5", "shapes.py:4:5" })
  press(":cclose | edit main.c<CR>2G$Ft:Tagseek! word<CR>")
  expect(quickfix .. "[1]", "net/tcp.c:2:18")
  press(":cclose | edit tool.awk<CR>Gofunction unsaved() {}<Esc>:Tagseek symbols unsaved<CR>")
  expect(list, { "unsaved function tool.awk:4" })
  press("<Esc>")
  expect("{ #vim.api.nvim_list_wins(), vim.fn.mode(), vim.v.errmsg }", { 1, "n", "" })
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
      vim.lsp.buf_request_sync(0, '%s', vim.tbl_extend('force', vim.lsp.util.make_position_params(),
        { query = 'main', context = {} }), 60000)))]]):format(method)
  end
  ready()
  expect(answering("textDocument/definition"), { "tagseek" })
  lua("vim.lsp.buf_attach_client(0, vim.lsp.start_client({ name = 'clangd', cmd = { 'clangd' }, root_dir = '.' }))")
  for _, method in ipairs({ "textDocument/definition", "textDocument/references", "workspace/symbol" }) do
    expect(answering(method), { "clangd" })
  end
  press(":Tagseek symbols<CR>tcpv4con<CR>")
  expect(place, "net/tcp.c:2:18 n")
  press(":edit tool.awk<CR>3Gfh")
  expect("#vim.lsp.buf_get_clients(0)", 1)
  press(":lua vim.lsp.buf.definition()<CR>")
  expect(place, "tool.awk:2:10 n")
  press(":lua vim.lsp.buf.workspace_symbol('tcpv4con')<CR>")
  expect(quickfix, { "net/tcp.c:2:18", "net/tcp.h:1:5" })
end

function scenes.help_and_health()
  ready()
  press(":help :Tagseek<CR>")
  expect("vim.fn.getline('.'):match('COMMANDS')", "COMMANDS")
  lua("vim.cmd('checkhealth tagseek')")
  expect("{ vim.fn.search('OK: ctags') > 0, vim.fn.search('ERROR') }", { true, 0 })
  lua("require('tagseek').setup({ program = 'no-such-program' })")
  press(":Tagseek<CR>")
  expect("vim.g.told:match('make install')", "make install")
end

local succeeded, problem = xpcall(scenes[vim.env.SCENE], debug.traceback)
io.stderr:write(succeeded and "" or problem .. "\n" .. vim.inspect(lua("return { vim.v.errmsg, vim.g.told }")))
vim.fn.jobstop(editor)
vim.cmd(succeeded and "qall!" or "cquit!")
