-- :Tagseek and its completion.
local Picker = require("tagseek.picker")
local client = require("tagseek.client")
local messages = require("tagseek.messages")

local M = {}

---@type table<string, string> the saved searches that were last seen, by name
local saved = {}

---@param method string
---@param params table
---@param done fun(result: any, server: tagseek.Client)
local function ask(method, params, done)
  local server = client.current()
  return server and client.request(server, method, params, function(result, problem)
    if problem then
      messages.tell(problem, vim.log.levels.ERROR)
    else
      done(result, server)
    end
  end)
end

---@param mode tagseek.Mode
---@param text string
---@param bang boolean
---@param row? integer the picker's row to select
local function search_for(mode, text, bang, row)
  local server = client.current()
  local query = { mode = mode, text = text, uri = client.current_uri() }
  return server and (bang and Picker.list or Picker.open)(server, query, row)
end

--- A query that means just this text.
---@param mode tagseek.Mode
---@param text string
---@return string
local function literal(mode, text)
  if mode == "grep" then
    return (text:gsub("[%^$.*+?()%[%]{}|\\-]", "\\%0"))
  end
  local is_plain = text:match("^[%w_]*$") and not vim.tbl_contains({ "and", "or", "not" }, text:lower())
  return (mode ~= "search" or is_plain) and text or '"' .. text:gsub('["\\]', "\\%0") .. '"'
end

--- The first line of the command's range, or the selected part of that line.
---@param command table as nvim_create_user_command passes it
---@return string?
local function selection_of(command)
  if command.range == 0 then
    return nil
  end
  local line, from, to = vim.fn.getline(command.line1), vim.fn.getpos("'<"), vim.fn.getpos("'>")
  if from[2] == command.line1 and to[2] == command.line2 and vim.fn.visualmode() ~= "V" then
    if to[2] == from[2] or vim.fn.visualmode() ~= "v" then
      local last = vim.o.selection == "exclusive" and "" or vim.fn.matchstr(line:sub(to[3]), "^.")
      line = line:sub(1, to[3] - 1) .. last
    end
    line = line:sub(from[3])
  end
  return vim.trim(line)
end

---@alias tagseek.Subcommand fun(arguments: string, bang: boolean, selection: string?)

---@param mode tagseek.Mode
---@return tagseek.Subcommand
local function searching(mode)
  return function(text, bang, selection)
    search_for(mode, text == "" and selection and literal(mode, selection) or text, bang)
  end
end

---@param done fun(searches: table[])
local function list_saved(done)
  ask("tagseek/saved/list", {}, function(searches)
    saved = {}
    for _, search in ipairs(searches) do
      saved[search.name] = search.query
    end
    done(searches)
  end)
end

---@type table<string, tagseek.Subcommand>
local commands = {
  find = searching("find"),
  symbols = searching("symbols"),
  search = searching("search"),
  grep = searching("grep"),
  word = function(_, bang, selection)
    search_for("search", literal("search", selection or vim.fn.expand("<cword>")), bang)
  end,
  resume = function(_, bang)
    local last = Picker.last or { mode = "find", text = "" }
    search_for(last.mode, last.text, bang, last.row)
  end,
  save = function(arguments)
    local name, query = arguments:match("^(%S+)%s+(.+)")
    if not name then
      return messages.tell("usage: :Tagseek save NAME QUERY", vim.log.levels.ERROR)
    end
    ask("tagseek/saved/add", { name = name, query = query }, function()
      messages.tell("saved " .. name)
    end)
  end,
  unsave = function(name)
    ask("tagseek/saved/remove", { name = name }, function(removed)
      messages.tell((removed and "removed " or "no search is saved as ") .. name)
    end)
  end,
  saved = function(name, bang)
    list_saved(function(searches)
      if saved[name] then
        return search_for("search", saved[name], bang)
      elseif name ~= "" or #searches == 0 then
        return messages.tell("no such search; see :Tagseek save NAME QUERY", vim.log.levels.WARN)
      end
      vim.ui.select(searches, { prompt = "Saved searches", format_item = function(search)
        return messages.plain(("%s (%s): %s"):format(search.name, search.total or "?", search.query))
      end }, function(search)
        return search and search_for("search", search.query, bang)
      end)
    end)
  end,
  status = function()
    ask("tagseek/status", {}, function(status)
      messages.tell(("%s: %d files, %d symbols, %d skipped"):format(status.error or status.state, status.files,
        status.symbols, status.skippedCount))
    end)
  end,
  rebuild = function()
    ask("tagseek/rebuild", {}, function()
      messages.tell("the index is rebuilt")
    end)
  end,
  restart = client.restart,
  build = function()
    require("tagseek.build").start(client.restart)
  end,
  log = function()
    vim.cmd("botright new | setlocal buftype=nofile bufhidden=wipe noswapfile")
    vim.api.nvim_buf_set_lines(0, 0, -1, false, messages.log)
  end,
}

--- With more words after it, each of these begins a query.
local takes_no_arguments = { "word", "resume", "status", "rebuild", "restart", "build", "log" }

---@param command table as nvim_create_user_command passes it
function M.run(command)
  local name, rest = command.args:match("^%s*(%S*)%s*(.*)")
  if not commands[name] or rest ~= "" and vim.tbl_contains(takes_no_arguments, name) then
    name, rest = "find", command.args
  end
  commands[name](rest, command.bang, selection_of(command))
end

---@param line string the command line, up to the cursor
---@return string[]
function M.complete(line)
  local words = vim.split(line:match("Tags%a*!?%s+(.*)") or "", "%s+")
  local names = #words == 1 and commands or {}
  if #words == 2 and require("tagseek.config").program() and (words[1] == "saved" or words[1] == "unsave") then
    local listed = false
    list_saved(function()
      listed = true
    end)
    vim.wait(1000, function()
      return listed
    end, 5)
    names = saved
  end
  return vim.fn.sort(vim.tbl_filter(function(name)
    return vim.startswith(name, words[#words])
  end, vim.tbl_keys(names)))
end

return M
