-- The server's results for other pickers. See :help tagseek-source.
local client = require("tagseek.client")
local places = require("tagseek.places")
local queries = require("tagseek.queries")

local PATIENCE = 10000

---@class tagseek.Item
---@field filename string
---@field lnum integer from 1
---@field col integer in bytes, from 1
---@field text string
---@field highlights integer[][] the matched letters, as byte ranges of the text from 0, without their end
---@field detail string
---@field uri string
---@field name? string

---@class tagseek.Source
---@field server tagseek.Client
---@field mode tagseek.Mode
---@field uri? string
---@field cancel fun()
local Source = {}
Source.__index = Source

--- Binds a source to the current buffer's project and file.
---@param mode? tagseek.Mode
---@return tagseek.Source?
function Source.new(mode)
  mode = mode or "find"
  assert(vim.tbl_contains(queries.modes, mode), "the mode must be one of " .. table.concat(queries.modes, ", "))
  local server = client.current()
  return server and setmetatable({ server = server, mode = mode, uri = client.current_uri(), cancel = function() end },
    Source)
end

---@param hits tagseek.Hit[]
---@return tagseek.Item[]
local function items_of(hits)
  local items, columns = {}, places.byte_columns(hits)
  for index, hit in ipairs(hits) do
    items[index] = { filename = hit.path, lnum = hit.line, col = columns[index] + 1, text = hit.text,
      highlights = places.byte_highlights(hit), detail = hit.detail, uri = hit.uri, name = hit.name }
  end
  return items
end

--- Cancels the query before. Without `done`, waits for the answer and returns it.
---@param text string
---@param done? fun(items: tagseek.Item[], summary: string)
---@return tagseek.Item[]? items
---@return string? summary
function Source:query(text, done)
  local items, summary
  self.cancel()
  self.cancel = queries.run(self.server, { mode = self.mode, text = text, uri = self.uri }, function(answer)
    items, summary = items_of(answer.hits), answer.summary
    return done and done(items, summary)
  end)
  if not done then
    vim.wait(PATIENCE, function()
      return items ~= nil
    end, 1)
    self.cancel()
    return items or {}, summary or "the server did not answer"
  end
end

---@param item tagseek.Item
function Source:picked(item)
  client.picked(self.server, item)
end

return Source
