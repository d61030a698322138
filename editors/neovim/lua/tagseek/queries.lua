-- The three sorts of query, with their answers in one shape.
local client = require("tagseek.client")

local M = {}

---@alias tagseek.Mode "symbols"|"search"|"grep"

---@class tagseek.Hit
---@field path string
---@field line integer from 1
---@field first integer the match's columns, in UTF-16 from 0
---@field last integer
---@field text string the name, or the line
---@field shown? integer[] the match's columns in the text, unless that is a name
---@field is_line? boolean whether the text is the line from its start
---@field detail string its kind and container

---@class tagseek.Answer
---@field hits tagseek.Hit[]
---@field summary string

---@param uri string
---@param range table
---@param text string
---@param detail string
---@return tagseek.Hit
local function hit_at(uri, range, text, detail)
  local first, last = range.start.character, range["end"].character
  return { path = vim.uri_to_fname(uri), line = range.start.line + 1, first = first, last = last, text = text,
    detail = detail }
end

---@param symbols table[]
---@return tagseek.Hit[]
function M.symbol_hits(symbols)
  return vim.tbl_map(function(symbol)
    local kind = symbol.kindName or vim.lsp.protocol.SymbolKind[symbol.kind]:lower()
    local detail = symbol.containerName ~= "" and kind .. " in " .. symbol.containerName or kind
    return hit_at(symbol.location.uri, symbol.location.range, symbol.name, detail)
  end, symbols)
end

--- One hit for each line, and one for a file that matched as a whole.
---@param page table
---@return tagseek.Answer
local function read_page(page)
  local hits, start = {}, { line = 0, character = 0 }
  for _, file in ipairs(page.results) do
    for index, match in ipairs(file.matches) do
      local before = file.matches[index - 1]
      if not before or before.text ~= match.text
        or not match.highlight and before.range.start.line ~= match.range.start.line then
        table.insert(hits, hit_at(file.uri, match.range, match.text, match.kind or ""))
        local start_column = match.textStart or 0
        hits[#hits].shown = match.highlight or { hits[#hits].first - start_column, hits[#hits].last - start_column }
        hits[#hits].is_line = not match.highlight and start_column == 0
      end
    end
    if #file.matches == 0 then
      local name = vim.fn.fnamemodify(vim.uri_to_fname(file.uri), ":t")
      table.insert(hits, hit_at(file.uri, { start = start, ["end"] = start }, name, "file"))
    end
  end
  local summary = ("%s%d file%s%s"):format(#page.results < page.total and #page.results .. " of " or "", page.total,
    page.total == 1 and "" or "s", page.complete and "" or " so far")
  return { hits = hits, summary = page.suggestions[1] and "did you mean " .. page.suggestions[1] or summary }
end

--- A failure is an answer without hits, whose summary says why.
---@param server tagseek.Client
---@param mode tagseek.Mode
---@param query string
---@param files integer
---@param done fun(answer: tagseek.Answer)
---@return fun() cancel
function M.run(server, mode, query, files, done)
  if mode ~= "symbols" and vim.trim(query) == "" then
    done({ hits = {}, summary = "" })
    return function() end
  end
  local params = mode == "grep" and { pattern = query, smartCase = true } or { query = query }
  params.limit = mode ~= "symbols" and files or nil
  return client.request(server, "tagseek/" .. mode, params, function(result, problem)
    if not result then
      done({ hits = {}, summary = problem or "" })
    elseif mode == "symbols" then
      done({ hits = M.symbol_hits(result), summary = #result .. (#result == 1 and " symbol" or " symbols") })
    else
      done(read_page(result))
    end
  end)
end

return M
