const message = (code: string, title: string, description: string) => ({
  code,
  title,
  description,
  category: "success",
});

const MESSAGES = {
  SUCCESS: message("SUCCESS", "Success", "The request succeeded."),
  CREATED: message("CREATED", "Created", "The record was created."),
  UPDATED: message("UPDATED", "Updated", "The changes were saved."),
};

/** The peers send the same body as mindoff. */
export const success = <Data>(data: Data, code: keyof typeof MESSAGES = "SUCCESS") => ({
  status: "ok",
  message: MESSAGES[code],
  data,
});
