Register-ArgumentCompleter -Native -CommandName devenv -ScriptBlock {
    param($word, $command, $cursor)
    $before = @($command.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { "$_" })
    $option = if ($word -match '^--[^=]+=') { $Matches[0] } else { '' }
    if ($option) { $before += $option }
    devenv complete '--' @before 2>$null | ForEach-Object { "$option$_" } | Where-Object { $_.StartsWith($word) }
}
