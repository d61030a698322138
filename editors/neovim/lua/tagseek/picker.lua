-- The live picker: it asks at each key, and keeps the server's order.
local View = require("tagseek.view")
local messages = require("tagseek.messages")
local places = require("tagseek.places")
local queries = require("tagseek.queries")

local FILES, LISTED_FILES, MOST_HITS = 50, 1000, 300

---@class tagseek.Picker
---@field server tagseek.Client
---@field mode tagseek.Mode
---@field view tagseek.View
---@field origin integer the window that it was opened from
---@field answer tagseek.Answer
---@field row integer
---@field asked? string
---@field cancel? fun() set while a request is under way
---@field afterwards? fun() what was chosen before its answer came
---@field closed? boolean
local Picker = {}
Picker.__index = Picker

---@param server tagseek.Client
---@param mode tagseek.Mode
---@param query string
function Picker.list(server, mode, query)
  queries.run(server, mode, query, LISTED_FILES, function(answer)
    places.to_quickfix(("tagseek %s %s"):format(mode, query), answer.hits)
    messages.tell(answer.summary)
  end)
end

---@return string
function Picker:query()
  return table.concat(vim.api.nvim_buf_get_lines(self.view.prompt.buffer, 0, -1, false), " ")
end

function Picker:summarize()
  self.view:show_summary(self.mode, vim.trim(messages.progress() .. "  " .. self.answer.summary))
end

---@param step integer
function Picker:move(step)
  self.row = (self.row - 1 + step) % math.max(#self.answer.hits, 1) + 1
  self.view:select(self.row, self.answer.hits[self.row])
end

function Picker:update()
  if self.closed or self.asked == self.mode .. self:query() then
    return
  end
  if self.cancel then
    self.cancel()
  end
  self.asked = self.mode .. self:query()
  local answered = false
  local cancel = queries.run(self.server, self.mode, self:query(), FILES, function(answer)
    answered, self.cancel, self.answer, self.row = true, nil, answer, 1
    answer.hits = vim.list_slice(answer.hits, 1, MOST_HITS)
    self.view:show_hits(answer.hits)
    self:summarize()
    self:move(0)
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
      places.go_to(hit, command)
    end)
  end
end

function Picker:switch()
  self.mode = ({ symbols = "search", search = "grep", grep = "symbols" })[self.mode]
  self:update()
end

function Picker:keep()
  local query = self:query()
  self:close(function()
    Picker.list(self.server, self.mode, query)
  end)
end

local keys = {
  ["<CR>"] = { Picker.accept },
  ["<C-x>"] = { Picker.accept, "split" },
  ["<C-v>"] = { Picker.accept, "vsplit" },
  ["<C-t>"] = { Picker.accept, "tab split" },
  ["<C-n>"] = { Picker.move, 1 },
  ["<Down>"] = { Picker.move, 1 },
  ["<C-p>"] = { Picker.move, -1 },
  ["<Up>"] = { Picker.move, -1 },
  ["<Tab>"] = { Picker.switch },
  ["<C-q>"] = { Picker.keep },
  ["<Esc>"] = { Picker.close },
  ["<C-c>"] = { Picker.close },
}

---@param server tagseek.Client
---@param mode tagseek.Mode
---@param query string
function Picker.open(server, mode, query)
  local self = setmetatable({ server = server, mode = mode, origin = vim.api.nvim_get_current_win(),
    answer = { hits = {}, summary = "" }, row = 1 }, Picker)
  self.view = View.open()
  local buffer = self.view.prompt.buffer
  for key, action in pairs(keys) do
    vim.keymap.set({ "i", "n" }, key, function()
      action[1](self, action[2])
    end, { buffer = buffer, nowait = true })
  end
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, { messages.plain(query) })
  vim.api.nvim_buf_attach(buffer, false, { on_lines = vim.schedule_wrap(function()
    self:update()
  end) })
  vim.api.nvim_create_autocmd("WinLeave", { pattern = ("<buffer=%d>"):format(buffer), callback = function()
    self:close()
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
  self:update()
end

return Picker
