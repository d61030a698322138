-- The live picker: it asks at each key, and keeps the server's order.
local View = require("tagseek.view")
local client = require("tagseek.client")
local messages = require("tagseek.messages")
local places = require("tagseek.places")
local queries = require("tagseek.queries")

local MAX_HITS = 300

---@class tagseek.Picker
---@field server tagseek.Client
---@field mode tagseek.Mode
---@field uri? string the file that it was opened from
---@field view tagseek.View
---@field origin integer the window that it was opened from
---@field answer tagseek.Answer
---@field row integer
---@field asked? tagseek.Query
---@field cancel? fun() set while a request is under way
---@field afterwards? fun() what was chosen before its answer came
---@field closed? boolean
local Picker = {}
Picker.__index = Picker

---@type { mode: tagseek.Mode, text: string, row?: integer }? the last query that was not empty
Picker.last = nil

--- Fills the quickfix list, and opens no picker.
---@param server tagseek.Client
---@param query tagseek.Query
function Picker.list(server, query)
  Picker.last = query.text ~= "" and { mode = query.mode, text = query.text } or Picker.last
  queries.run(server, vim.tbl_extend("force", query, { all = true }), function(answer)
    places.to_quickfix(("tagseek %s %s (%s)"):format(query.mode, query.text, answer.summary), answer.hits)
    messages.tell(answer.summary)
  end)
end

---@return tagseek.Query
function Picker:query()
  local lines = vim.api.nvim_buf_get_lines(self.view.prompt.buffer, 0, -1, false)
  if #lines > 1 then
    -- A paste brought line breaks, and the prompt shows only one line.
    lines = { vim.trim(table.concat(vim.tbl_map(vim.trim, lines), " ")) }
    vim.api.nvim_buf_set_lines(self.view.prompt.buffer, 0, -1, false, lines)
    vim.api.nvim_win_set_cursor(self.view.prompt.window, { 1, #lines[1] })
  end
  return { mode = self.mode, text = lines[1], uri = self.uri }
end

function Picker:summarize()
  self.view:show_titles(self:query(), vim.trim(messages.progress() .. "  " .. self.answer.summary))
end

function Picker:draw()
  self.view:show_hits(self.answer.hits)
  self:summarize()
  self:move(0)
end

---@param step integer
function Picker:move(step)
  self.row = (self.row - 1 + step) % math.max(#self.answer.hits, 1) + 1
  self.view:select(self.row, self.answer.hits[self.row])
end

---@param row? integer the row to select; the first by default
function Picker:update(row)
  local query = not self.closed and self:query()
  if not query or vim.deep_equal(self.asked, query) then
    return
  end
  if self.cancel then
    self.cancel()
  end
  self.asked = query
  self:summarize()
  local answered = false
  local cancel = queries.run(self.server, query, function(answer)
    if #answer.hits > MAX_HITS then
      answer.hits, answer.summary = vim.list_slice(answer.hits, 1, MAX_HITS), MAX_HITS .. " of " .. answer.summary
    end
    answered, self.cancel, self.answer, self.row = true, nil, answer, answer.hits[row] and row or 1
    self:draw()
    local afterwards = self.afterwards or function() end
    self.afterwards = nil
    afterwards()
  end)
  self.cancel = not answered and cancel or nil
end

--- Calls `afterwards` once insert mode is over, since leaving that moves the cursor.
---@param afterwards? fun()
function Picker:close(afterwards)
  if self.closed then
    return
  end
  self.closed = true
  if self.asked.text ~= "" then
    Picker.last = { mode = self.asked.mode, text = self.asked.text, row = self.row }
  end
  if self.cancel then
    self.cancel()
  end
  local function finish()
    self.view:close()
    pcall(vim.api.nvim_set_current_win, self.origin)
    return afterwards and afterwards() and nil
  end
  if vim.api.nvim_get_mode().mode:sub(1, 1) == "i" then
    vim.api.nvim_create_autocmd("InsertLeave", { once = true, callback = vim.schedule_wrap(finish) })
    vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes("<Esc>", true, false, true), "in", false)
  else
    vim.schedule(finish)
  end
end

---@param command? string
function Picker:accept(command)
  self:update()
  local hit = self.answer.hits[self.row]
  if self.cancel then
    self.afterwards = function()
      self:accept(command)
    end
  elseif hit then
    self:close(function()
      client.picked(self.server, hit)
      places.go_to(hit, command)
    end)
  end
end

function Picker:switch()
  self.mode = queries.modes[(vim.fn.index(queries.modes, self.mode) + 1) % #queries.modes + 1]
  self:update()
end

--- Insert mode's own CTRL-U would stop at the end of the query that the picker opened with.
function Picker:clear()
  vim.api.nvim_buf_set_lines(self.view.prompt.buffer, 0, -1, false, { "" })
end

function Picker:keep()
  local query = self:query()
  self:close(function()
    Picker.list(self.server, query)
  end)
end

local keys = {
  ["<CR>"] = { Picker.accept },
  ["<C-x>"] = { Picker.accept, "split" },
  ["<C-v>"] = { Picker.accept, "vsplit" },
  ["<C-t>"] = { Picker.accept, "tab split" },
  ["<C-n>"] = { Picker.move, 1 },
  ["<C-j>"] = { Picker.move, 1 },
  ["<Down>"] = { Picker.move, 1 },
  ["<C-p>"] = { Picker.move, -1 },
  ["<C-k>"] = { Picker.move, -1 },
  ["<Up>"] = { Picker.move, -1 },
  ["<Tab>"] = { Picker.switch },
  ["<C-u>"] = { Picker.clear },
  ["<C-q>"] = { Picker.keep },
  ["<Esc>"] = { Picker.close },
  ["<C-c>"] = { Picker.close },
}

---@param server tagseek.Client
---@param query tagseek.Query
---@param row? integer the row to select
function Picker.open(server, query, row)
  local self = setmetatable({ server = server, mode = query.mode, uri = query.uri,
    origin = vim.api.nvim_get_current_win(), answer = { hits = {}, summary = "" }, row = 1 }, Picker)
  self.view = View.open()
  local buffer = self.view.prompt.buffer
  for key, action in pairs(keys) do
    vim.keymap.set({ "i", "n" }, key, function()
      action[1](self, action[2])
    end, { buffer = buffer, nowait = true })
  end
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, { messages.plain(query.text) })
  vim.api.nvim_buf_attach(buffer, false, { on_lines = vim.schedule_wrap(function()
    self:update()
  end) })
  vim.api.nvim_create_autocmd("WinLeave", { pattern = ("<buffer=%d>"):format(buffer), callback = function()
    self:close()
  end })
  vim.api.nvim_create_autocmd("VimResized", { callback = function()
    if self.closed then
      return true
    end
    self.view:resize()
    self:draw()
  end })
  vim.api.nvim_create_autocmd("User", { pattern = "TagseekProgress", callback = function()
    if self.closed then
      return true
    end
    self:summarize()
    -- What was missing may be there by now.
    self.asked = (#self.answer.hits > 0 or self.cancel) and self.asked or nil
    self:update()
  end })
  vim.cmd("startinsert!")
  self:update(row)
end

return Picker
