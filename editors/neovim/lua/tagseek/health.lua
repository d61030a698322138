-- :checkhealth tagseek
local client = require("tagseek.client")
local config = require("tagseek.config")

local M = {}

function M.check()
  local health, program = require("tagseek.compat").health(), config.program()
  health.start("The program")
  if not program then
    return health.error(config.advice())
  end
  health.ok(("%s (%s)"):format(vim.trim(vim.fn.system({ program, "--version" })), program))
  local roots = vim.tbl_map(function(each)
    return each.config.root_dir or vim.fn.getcwd()
  end, client.all())
  for _, root in ipairs(#roots > 0 and roots or { vim.fn.getcwd() }) do
    health.start(root .. (#roots > 0 and "" or " (no server is running)"))
    for _, line in ipairs(vim.fn.systemlist({ program, "doctor", "--json", "--no-sync", "--root", root })) do
      local is_json, finding = pcall(vim.json.decode, line)
      local report = not is_json and health.warn or finding.ok and health.ok or health.error
      report(is_json and finding.check .. ": " .. finding.detail or line)
    end
  end
end

return M
