using System.Text.Json;
using System.Text.RegularExpressions;

namespace RaTestbed.Cli.Tests;

/// <summary>The notices beside the program. The long <see cref="ReleaseTests"/> find them in each release.</summary>
public sealed class NoticeTests
{
    internal const string FileName = "THIRD-PARTY-NOTICES.txt";

    private readonly string notices = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, FileName));

    [Fact]
    public void Every_package_that_the_program_can_load_has_its_licence_named()
    {
        string manifest = Checkout.PathOf(
            $"artifacts/bin/RaTestbed.Cli/{new DirectoryInfo(AppContext.BaseDirectory).Name}/ratestbed.deps.json"
        );
        using var dependencies = JsonDocument.Parse(File.ReadAllText(manifest));
        string[] packages =
        [
            .. from target in dependencies.RootElement.GetProperty("targets").EnumerateObject()
            from library in target.Value.EnumerateObject()
            where !library.Name.StartsWith("RaTestbed", StringComparison.OrdinalIgnoreCase)
            where library.Value.EnumerateObject().Any(part => part.Name is "runtime" or "runtimeTargets" or "native")
            select library.Name.Replace('/', ' '),
        ];
        Assert.Contains(packages, package => package.StartsWith("SkiaSharp.NativeAssets", StringComparison.Ordinal));
        Assert.All(packages, package =>
            Assert.Matches($@"\n{Regex.Escape(package)}\n  .+\n  (Licence: |See text )", notices)
        );
    }

    [Theory]
    [InlineData("The Inter Project Authors")]
    [InlineData("Licensed to the Apache Software Foundation")]
    [InlineData("Baidu Inc.")]
    [InlineData("FreeType")]
    [InlineData("libpng")]
    public void Embedded_and_native_works_are_credited(string words) => Assert.Contains(words, notices);

    [Theory]
    [InlineData("Permission is hereby granted, free of charge")]
    [InlineData("TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION")]
    [InlineData("Redistribution and use in source and binary forms")]
    public void The_MIT_Apache_and_BSD_terms_are_printed(string words) => Assert.Contains(words, notices);
}
