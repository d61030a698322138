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
---@return fun(query: string, bang: boolean)
local function searching(mode)
  return function(query, bang)
    local server = client.current()
    return server and (bang and Picker.list or Picker.open)(server, mode, query)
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

---@type table<string, fun(arguments: string, bang: boolean)>
local commands = {
  symbols = searching("symbols"),
  search = searching("search"),
  grep = searching("grep"),
  word = function(_, bang)
    local word = vim.fn.expand("<cword>")
    local is_plain = word:match("^[%w_]*$") and not vim.tbl_contains({ "and", "or", "not" }, word:lower())
    searching("search")(is_plain and word or '"' .. word:gsub('["\\]', "\\%0") .. '"', bang)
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
        return searching("search")(saved[name], bang)
      elseif name ~= "" or #searches == 0 then
        return messages.tell("no such search; see :Tagseek save NAME QUERY", vim.log.levels.WARN)
      end
      vim.ui.select(searches, { prompt = "Saved searches", format_item = function(search)
        return messages.plain(("%s (%s): %s"):format(search.name, search.total or "?", search.query))
      end }, function(search)
        return search and searching("search")(search.query, bang)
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
  log = function()
    vim.cmd("botright new | setlocal buftype=nofile bufhidden=wipe noswapfile")
    vim.api.nvim_buf_set_lines(0, 0, -1, false, messages.log)
  end,
}

---@param arguments string
---@param bang boolean
function M.run(arguments, bang)
  local name, rest = arguments:match("^%s*(%S*)%s*(.*)")
  local command = commands[name == "" and "symbols" or name]
  if command then
    command(rest, bang)
  else
    messages.tell(("unknown subcommand %s; see :help :Tagseek"):format(name), vim.log.levels.ERROR)
  end
end

---@param line string the command line, up to the cursor
---@return string[]
function M.complete(line)
  local words = vim.split(line:match("Tags%a*!?%s+(.*)") or "", "%s+")
  local names = #words == 1 and commands or {}
  if #words == 2 and (words[1] == "saved" or words[1] == "unsave") then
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
