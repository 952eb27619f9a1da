using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;

namespace RaTestbed.Web;

/// <summary>Serves the page from this assembly, so that it needs no folder beside it and no internet.</summary>
internal static class PageFiles
{
    public static void MapPage(this IEndpointRouteBuilder routes)
    {
        Assembly assembly = typeof(PageFiles).Assembly;
        IDictionary<string, string> types = new FileExtensionContentTypeProvider().Mappings;
        foreach (string name in assembly.GetManifestResourceNames())
        {
            IResult File() =>
                Results.Stream(
                    assembly.GetManifestResourceStream(name)!,
                    $"{types[Path.GetExtension(name)]}; charset=utf-8"
                );
            routes
                .MapGet(name == "index.html" ? "/" : name, context => File().ExecuteAsync(context))
                .ExcludeFromDescription();
        }
    }
}
