using System.Net.WebSockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace RaTestbed.Web;

/// <summary>The routes that show the rig, design for it, move it by hand and stop it.</summary>
internal static class RigRoutes
{
    public static void MapRig(
        this IEndpointRouteBuilder api,
        RigController controller,
        SerialQueue designs,
        CancellationToken closing
    )
    {
        api.MapGet("state", () => controller.State).Named("state", "Everything that the console shows.");

        api.MapGet("events", () =>
                Results.ServerSentEvents(
                    StateEvents.Follow(controller, ApiJson.Format, closing, CancellationToken.None)
                )
            )
            .Named(
                "events",
                "Server-sent events: the whole state, then the parts of it that change, at least one event a second."
            )
            .Produces<State>(contentType: "text/event-stream");

        api.MapPost("design", (SceneRequest scene, CancellationToken left) =>
                designs.Run(() => controller.Design(scene.ToScene(), left), left)
            )
            .Named("design", "The best design for a scene, which the console then shows. Nothing moves.");

        api.MapPost("move", (MoveRequest move) => controller.Move(move.ToJog(), move.Run))
            .Named(
                "move",
                "Moves by hand or sets a stored beam, and answers once all has arrived. "
                    + "An empty move connects the devices again after a fault."
            );

        api.MapPost("read", controller.Read)
            .Named("read", "Reads the receiver once, with the rig as it stands. It is not stored.");

        api.MapPost("steering", (SteeringRequest steering) =>
                steering.On ? controller.StartSteering() : controller.Steering.End(steering.Hold)
            )
            .Named(
                "steering",
                "Starts or ends steering. A stop or a fault ends it too, and only this starts it again."
            );

        api.MapPost("steer", (SteerRequest steer) => controller.Steering.Offer(steer.ToScene(), steer.Time))
            .Named(
                "steer",
                "Points the beam while steering is on. It answers once the codes are set, or the direction is dropped."
            );

        api.MapPost("watch", (WatchRequest watch) => controller.Watch(watch.On))
            .Named("watch", "Starts or ends reading power into live.recent_dbm. A job, a stop or a fault ends it too.");

        api.MapPost("answer", (AnswerRequest answer) => Answer(controller, answer.Number))
            .Named("answer", "Says that the operator has done what the state's request asks.");

        api.MapPost("stop", () =>
                controller.Stop() is { } alarm
                    ? throw new RefusedRequestException(StatusCodes.Status502BadGateway, alarm)
                    : controller.State.Live
            )
            .Named("stop", "Ends all work and makes the rig safe. It waits for no other request.");

        api.MapGet("stop", context => ListenForStop(context, controller, closing)).ExcludeFromDescription();
    }

    public static RouteHandlerBuilder Named(this RouteHandlerBuilder route, string name, string summary) =>
        route.WithName(name).WithSummary(summary);

    private static LiveView Answer(RigController controller, int number)
    {
        controller.Operator.Answer(number);
        return controller.State.Live;
    }

    /// <summary>
    /// The page's second way to stop, for when the browser has no HTTP connection to spare. Any message is a stop.
    /// </summary>
    private static async Task ListenForStop(HttpContext context, RigController controller, CancellationToken closing)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            throw new RefusedRequestException(
                StatusCodes.Status405MethodNotAllowed,
                "Nothing was stopped. Send POST to stop the rig."
            );
        }
        using WebSocket socket = await context.WebSockets.AcceptWebSocketAsync();
        byte[] message = new byte[16];
        try
        {
            while (await socket.ReceiveAsync(message, closing) is { MessageType: not WebSocketMessageType.Close } part)
            {
                if (part.EndOfMessage)
                    controller.Stop();
            }

            await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, closing);
        }
        catch (Exception gone) when (gone is WebSocketException or OperationCanceledException)
        {
            // The page went away, or the server is closing. Neither is a stop.
        }
    }
}
