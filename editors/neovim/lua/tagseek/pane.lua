-- A floating window with a border, a title on that border, and a scratch buffer.
local namespace = vim.api.nvim_create_namespace("tagseek")

---@class tagseek.Box
---@field row integer of the border's top left corner
---@field col integer
---@field width integer inside the border
---@field height integer

---@class tagseek.Pane
---@field buffer integer
---@field window integer
---@field box tagseek.Box
---@field title_window? integer a window of its own, since borders have no titles before Neovim 0.9
local Pane = {}
Pane.__index = Pane

local ZINDEX = 50

---@param config table for nvim_open_win
---@param colours string the window's 'winhighlight'
---@return integer window
local function open_window(config, colours)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].undolevels = config.focusable and vim.o.undolevels or -1
  local window = vim.api.nvim_open_win(buffer, config.focusable,
    vim.tbl_extend("error", config, { relative = "editor", style = "minimal" }))
  vim.api.nvim_win_call(window, function()
    vim.cmd("setlocal nowrap nofoldenable scrolloff=0 sidescrolloff=0 winhighlight=" .. colours)
  end)
  return window
end

---@param name string kept in b:tagseek_pane
---@param box tagseek.Box
---@param has_focus boolean
---@return tagseek.Pane
function Pane.open(name, box, has_focus)
  local window = open_window(vim.tbl_extend("error", box, { border = "rounded", focusable = has_focus,
    zindex = ZINDEX }), "NormalFloat:Normal,FloatBorder:Comment,CursorLine:Visual")
  local buffer = vim.api.nvim_win_get_buf(window)
  vim.api.nvim_buf_set_var(buffer, "tagseek_pane", name)
  return setmetatable({ window = window, buffer = buffer, box = box }, Pane)
end

function Pane:close()
  pcall(vim.api.nvim_win_close, self.window, true)
  self:set_title("")
end

--- The title stays where it was until it is set again.
---@param box tagseek.Box
function Pane:move(box)
  self.box = box
  vim.api.nvim_win_set_config(self.window, vim.tbl_extend("error", box, { relative = "editor" }))
end

---@param options string arguments for :setlocal
function Pane:set(options)
  vim.api.nvim_win_call(self.window, function()
    vim.cmd("setlocal " .. options)
  end)
end

---@param title string one line; "" for none
---@param group? string its highlight group
function Pane:set_title(title, group)
  if title == "" then
    pcall(vim.api.nvim_win_close, self.title_window or -1, true)
    self.title_window = nil
    return
  end
  local box = { row = self.box.row, col = self.box.col + 1, height = 1,
    width = math.min(vim.fn.strdisplaywidth(title) + 2, self.box.width) }
  self.title_window = self.title_window or open_window(vim.tbl_extend("error", box, { border = "none",
    focusable = false, noautocmd = true, zindex = ZINDEX + 1 }), "NormalFloat:" .. group)
  vim.api.nvim_win_set_config(self.title_window, vim.tbl_extend("error", box, { relative = "editor" }))
  local buffer = vim.api.nvim_win_get_buf(self.title_window)
  vim.api.nvim_buf_set_var(buffer, "tagseek_pane", vim.api.nvim_buf_get_var(self.buffer, "tagseek_pane") .. " title")
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, { " " .. title })
end

function Pane:clear_marks()
  vim.api.nvim_buf_clear_namespace(self.buffer, namespace, 0, -1)
end

---@param lines string[]
function Pane:fill(lines)
  self:clear_marks()
  vim.api.nvim_buf_set_lines(self.buffer, 0, -1, false, lines)
end

---@param line integer from 1
---@param column integer in bytes, from 0
---@param options table for nvim_buf_set_extmark
function Pane:mark(line, column, options)
  vim.api.nvim_buf_set_extmark(self.buffer, namespace, line - 1, column, options)
end

return Pane
