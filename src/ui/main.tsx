import './styles/base.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { askBeforeLeaving } from './store/unsaved';
import { App } from './views/App';

addEventListener('beforeunload', askBeforeLeaving);

createRoot(document.getElementById('app') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
