Register-ArgumentCompleter -Native -CommandName devenv -ScriptBlock {
    param($word, $command, $cursor)
    $before = @($command.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { "$_" })
    devenv complete '--' @before 2>$null | Where-Object { $_.StartsWith($word) }
}
