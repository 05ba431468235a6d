import { menuCommand } from "../cli/menu-command.ts";

export default menuCommand("create");
