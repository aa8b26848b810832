import { route } from "@react-router/dev/routes";

export default [route("notes", "routes/notes.js"), route("add/:body", "routes/add.js")];
