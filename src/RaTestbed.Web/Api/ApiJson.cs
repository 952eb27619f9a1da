using System.ComponentModel;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using RaTestbed.Lab;

namespace RaTestbed.Web;

/// <summary>The API's JSON, and its description.</summary>
internal static class ApiJson
{
    public static JsonSerializerOptions Format { get; } = Configure(new());

    /// <summary>Reading is strict, so that a misspelt key is refused and never leaves a default in force.</summary>
    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.TypeInfoResolver ??= new DefaultJsonTypeInfoResolver();
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        options.AllowDuplicateProperties = false;
        options.RespectNullableAnnotations = true;
        options.RespectRequiredConstructorParameters = true;
        return options;
    }

    public static void Describe(OpenApiOptions options)
    {
        options.CreateSchemaReferenceId = type =>
            type.Type == typeof(JsonElement) || type.Type == typeof(JsonElement?)
                ? null
                : type.Type.GetCustomAttribute<DisplayNameAttribute>()?.DisplayName
                    ?? OpenApiOptions.CreateDefaultSchemaReferenceId(type);
        options.AddSchemaTransformer(
            (schema, context, _) =>
            {
                // Answers may gain keys, so only requests are closed to others.
                if (!context.JsonTypeInfo.Type.Name.EndsWith("Request", StringComparison.Ordinal))
                {
                    schema.AdditionalPropertiesAllowed = true;
                    schema.AdditionalProperties = null;
                }
                if (context.JsonTypeInfo.Type == typeof(IReadOnlyList<JsonElement>))
                    schema.Items = new OpenApiSchema { Type = JsonSchemaType.Number | JsonSchemaType.String };
                if (context.JsonPropertyInfo?.Name == "design" && context.JsonTypeInfo.Type == typeof(JsonElement?))
                {
                    schema.Type = JsonSchemaType.Object | JsonSchemaType.Null;
                }
                else if (context.JsonTypeInfo.Type == typeof(JsonElement?))
                {
                    schema.Type = JsonSchemaType.Number | JsonSchemaType.Array | JsonSchemaType.Null;
                    schema.Items = new OpenApiSchema { Type = JsonSchemaType.Number };
                }
                return Task.CompletedTask;
            }
        );
        options.AddDocumentTransformer(
            (document, _, _) =>
            {
                document.Info = new()
                {
                    Title = "RaTestbed",
                    Version = Testbed.Version,
                    Description =
                        "Operates an array of rotatable antennas. "
                        + "A refusal is a problem document, whose detail says why.",
                };
                document.AddComponent<IOpenApiSecurityScheme>(
                    "token",
                    new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" }
                );
                document.Security =
                [
                    [],
                    new() { [new("token", document)] = [] },
                ];
                return Task.CompletedTask;
            }
        );
    }
}
